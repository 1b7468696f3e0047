// The tag option `every=N`: times the first call, and then one in N.
import type { RowSite } from "../row-site.ts";
import type { MakeSite } from "../site.ts";
import { skipBy } from "./skipping-site.ts";

export function sampled(make: MakeSite<RowSite>): MakeSite {
  return skipBy((every) => ({ gap: (begun) => every - 1 - (begun % every), longMs: Infinity }), make);
}
