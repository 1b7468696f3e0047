// `every=N`: times the first call, and then one in N.
import { sampleBy } from "./sampling/sampler.ts";
import type { Maker, RowSite } from "./site.ts";

export function sampled(maker: Maker<RowSite>): Maker {
  return sampleBy(({ descriptor: { every = 1 } }) => ({ gap: () => every - 1, longMs: Infinity }), maker);
}
