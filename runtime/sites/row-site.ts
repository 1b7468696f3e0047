// The site that times every call, and records it in one row.
import { Call, objectOf, type Token } from "../calls/call.ts";
import { beginFrameCall, endFrameCall } from "../calls/frame-call.ts";
import { LiveRow, recording } from "../calls/functions.ts";
import { stack } from "../calls/stack.ts";
import { isObject } from "../platform/promises.ts";
import { followerOf } from "./returned/follow.ts";
import type { Site } from "./site.ts";

export class RowSite extends LiveRow implements Site<Token> {
  /** How many of the objects that the function returned were found to have no Proxy among their prototypes. */
  checkedResults = 0;

  enter(args?: ArrayLike<unknown>): Token {
    if (recording.isOn === false) return 0;
    if (this.beginObserved !== undefined) return this.beginObserved(this, args);
    if (this.needsObjects === true) return new Call(this).begin();
    const frame = beginFrameCall(this.at);
    if (frame < stack.lowestBare) stack.lowestBare = frame;
    return frame;
  }

  /** A `settling` function calls this before it awaits the promise that it is to return. Gives the token for `exit`. */
  pause(token: Token, spot: number): Call {
    const call = objectOf(token, this);
    call.pause(undefined, spot);
    return call;
  }

  exit(token: Token, ok: boolean, value?: unknown, spot?: number): unknown {
    const follow = isObject(value) && ok === true && this.kind === "plain" ? followerOf(value, this) : undefined;
    if (follow !== undefined) return follow(this, token, value as never, spot) ?? value;
    if (typeof token === "number") endFrameCall(this, token, ok, value);
    else token.end(ok, value);
    return value;
  }
}
