// Functions that are neither async nor generators. A call begins with only a frame, and gets an object if it needs one.
import { isObject } from "../platform/promises.ts";
import type { Token } from "../record/call.ts";
import { endCall } from "../record/endings.ts";
import { BEGUN } from "../record/figures.ts";
import { recording, Tally } from "../record/functions.ts";
import { memory } from "../record/memory.ts";
import { nextFrame, stack, startFrame } from "../record/stack.ts";
import { followerOf } from "./returned/follow.ts";
import type { Maker, RowSite } from "./site.ts";

/** Gives the call's frame. */
export function beginOnStack(at: number): number {
  const frame = nextFrame(at);
  startFrame(frame);
  memory.floats[at + BEGUN]++; // Last, or a stack overflow on the way would leave the call unfinished.
  return frame;
}

export class PlainSite extends Tally implements RowSite {
  enter(args?: ArrayLike<unknown>): Token {
    if (recording.isOn === false) return 0;
    if (this.observe !== undefined) return this.observe(this, args);
    const frame = beginOnStack(this.at);
    if (frame < stack.firstUnpaused) stack.firstUnpaused = frame;
    return frame;
  }

  exit(token: Token, ok: boolean, value?: unknown, spot?: number): unknown {
    const follow = isObject(value) && ok === true ? followerOf(value, this) : undefined;
    if (follow === undefined) endCall(this, token, ok, value);
    else follow(this, token, value as never, spot);
    return value;
  }
}

export const plain: Maker<RowSite> = { kind: "plain", make: (fn, by) => new PlainSite("plain", fn, by) };
