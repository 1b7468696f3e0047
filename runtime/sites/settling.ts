// Async functions whose only pause is for a promise that they return. Most such calls end without one, so a call begins
// with only a frame, as that of a plain function does.
import { type Call, objectOf, type Token } from "../record/call.ts";
import { endCall } from "../record/endings.ts";
import { FOLLOWED, PAUSES } from "../record/figures.ts";
import { memory } from "../record/memory.ts";
import { addLineTable } from "./lines.ts";
import { PlainSite } from "./plain.ts";
import { type Maker, type RowSite, richMaker } from "./site.ts";

class SettlingSite extends PlainSite {
  /** Called by built code before it awaits the promise that it is to return. Gives the token for `exit`. */
  pause(token: Token, spot?: number): Call {
    const call = objectOf(token, this);
    call.pause(undefined, spot);
    return call;
  }

  override exit(token: Token, ok: boolean, value?: unknown): unknown {
    endCall(this, token, ok, value);
    return value;
  }
}

/** The row of an async function has no `selfMs`, even if no call has paused. */
export const settling: Maker<RowSite> = richMaker("settling", (fn, by) => {
  const site = addLineTable(new SettlingSite("settling", fn, by));
  site.onReset = () => memory.floats.set([FOLLOWED], site.at + PAUSES);
  site.onReset();
  return site;
});
