// Async functions and generators. Each call has an object, on which built code marks its pauses.
import type { Call } from "../record/call.ts";
import { type Kind, Tally } from "../record/functions.ts";
import { addLineTable, enterWithObject } from "./lines.ts";
import { type Maker, type RowSite, richMaker } from "./site.ts";

class PausingSite extends Tally implements RowSite {
  readonly enter = enterWithObject;

  exit(call: Call, ok: boolean, value?: unknown): unknown {
    call.end(ok, value);
    return value;
  }
}

/* @__NO_SIDE_EFFECTS__ */
function makerOf(kind: Kind): Maker<RowSite> {
  return richMaker(kind, (fn, by) => addLineTable(new PausingSite(kind, fn, by)));
}

export const pausing: Maker<RowSite> = makerOf("pausing");
export const generator: Maker<RowSite> = makerOf("generator");
export const span: Maker<RowSite> = makerOf("span");
