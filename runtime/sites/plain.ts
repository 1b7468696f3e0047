// Functions that are neither async nor generators.
import type { Call } from "../record/call.ts";
import { endCall } from "../record/endings.ts";
import { BEGUN } from "../record/figures.ts";
import { recording, Tally } from "../record/functions.ts";
import { memory } from "../record/memory.ts";
import { nextFrame, startFrame } from "../record/stack.ts";
import type { Maker, RowSite } from "./site.ts";

/** Gives the call's frame. */
export function beginOnStack(at: number): number {
  const frame = nextFrame(at);
  startFrame(frame);
  memory.floats[at + BEGUN]++; // Last, or a stack overflow on the way would leave the call unfinished.
  return frame;
}

/** The token is the call's frame, or its object. */
class PlainSite extends Tally implements RowSite {
  enter(args?: ArrayLike<unknown>): number | Call {
    if (recording.isOn === false) return 0;
    return this.observe === undefined ? beginOnStack(this.at) : this.observe(this, args);
  }

  exit(token: number | Call, ok: boolean, value?: unknown): unknown {
    endCall(this, token, ok, value);
    return value;
  }
}

export const plain: Maker<RowSite> = { kind: "plain", make: (fn, by) => new PlainSite("plain", fn, by) };
