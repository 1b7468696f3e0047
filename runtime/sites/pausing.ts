// Async functions and generators. Each call has an object, on which built code marks its pauses.
import type { Call } from "../record/call.ts";
import { type Kind, recording, Tally } from "../record/functions.ts";
import { QuickCall } from "../record/quick-call.ts";
import { addLineTable } from "./lines.ts";
import { type Maker, type RowSite, richMaker } from "./site.ts";

class PausingSite extends Tally implements RowSite {
  enter(args?: ArrayLike<unknown>): Call | 0 {
    if (recording.isOn === false) return 0;
    return this.observe === undefined ? new QuickCall(this).begin() : this.observe(this, args);
  }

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
