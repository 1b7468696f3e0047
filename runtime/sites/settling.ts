// Functions whose only pause is for a promise that they return. Most such calls end without one, so a call begins with
// only a frame, and `runningCall` gives it an object if it needs one.
import { isPlainPromise, isThenable } from "../platform/promises.ts";
import { type Call, runningCall } from "../record/call.ts";
import { dropLost, endCall } from "../record/endings.ts";
import { addNote, FOLLOWED, PAUSES } from "../record/figures.ts";
import { recording, Tally } from "../record/functions.ts";
import { memory } from "../record/memory.ts";
import { stack } from "../record/stack.ts";
import { addLineTable } from "./lines.ts";
import { beginOnStack } from "./plain.ts";
import { type Maker, type RowSite, richMaker } from "./site.ts";

/** The call's frame, or its object. */
type Token = number | Call;

function objectOf(token: Token): Call {
  if (typeof token !== "number") return token;
  dropLost(token);
  return runningCall() as Call;
}

class SettlingSite extends Tally implements RowSite {
  enter(args?: ArrayLike<unknown>): Token {
    if (recording.isOn === false) return 0;
    if (this.observe !== undefined) return this.observe(this, args);
    const frame = beginOnStack(this.at);
    if (frame < stack.firstUnpaused) stack.firstUnpaused = frame;
    return frame;
  }

  /** Called by built code before it awaits the promise that it is to return. Gives the token for `exit`. */
  pause(token: Token, spot?: number): Call {
    const call = objectOf(token);
    call.pause(undefined, spot);
    return call;
  }

  exit(token: Token, ok: boolean, value?: unknown): unknown {
    if (typeof token === "number" && token >= stack.firstUnpaused) endCall(this, token, ok);
    else objectOf(token).end(ok, value);
    return value;
  }
}

/** A plain function with `await` in its tag. */
class AwaitedSite extends SettlingSite {
  override exit(token: Token, ok: boolean, value?: unknown, spot?: number): unknown {
    try {
      if (ok && isPlainPromise(value)) return this.follow(objectOf(token), value, spot);
      if (ok && isThenable(value)) addNote(this.at, "returns-thenable");
    } catch {
      // A getter of the program's has thrown. The value is returned as it is.
    }
    return super.exit(token, ok, value);
  }

  /** The caller gets this promise instead of the first, so a rejection that it ignores is still reported, once. */
  follow(call: Call, promise: Promise<unknown>, spot: number | undefined): Promise<unknown> {
    const derived = promise.then(
      (result) => {
        call.end(true, result);
        return result;
      },
      (error) => {
        call.end(false, error);
        throw error;
      },
    );
    call.pause(undefined, spot);
    return derived;
  }
}

/** The row of an async function has no `selfMs`, even if no call has paused. */
export const settling: Maker<RowSite> = richMaker("settling", (fn, by) => {
  const site = addLineTable(new SettlingSite("settling", fn, by));
  site.onReset = () => memory.floats.set([FOLLOWED], site.at + PAUSES);
  site.onReset();
  return site;
});
export const awaited: Maker<RowSite> = richMaker("awaited", (fn, by) =>
  addLineTable(new AwaitedSite("awaited", fn, by)),
);
