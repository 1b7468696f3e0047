// `every=N`: times the first call, and then one in N.
import type { TimedFunction } from "../record/functions.ts";
import { type Rule, sampleBy } from "./sampling/sampler.ts";
import type { Maker, RowSite } from "./site.ts";

function fixedRule({ descriptor: { every = 1 } }: TimedFunction): Rule {
  return { gap: () => every - 1, longMs: Infinity };
}

export function sampled(maker: Maker<RowSite>): Maker {
  return sampleBy(fixedRule, maker);
}
