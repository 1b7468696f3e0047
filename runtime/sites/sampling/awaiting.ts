// With `await` in the tag, a skipped call that returns a promise ends when that settles.
import type { CallerLink } from "../../calls/observe.ts";
import { FOLLOWED, PAUSES } from "../../record/figures.ts";
import { recording } from "../../record/functions.ts";
import { memory } from "../../record/memory.ts";
import { NestingSampler, type SlowCall } from "./nesting.ts";

export class AwaitingSampler extends NestingSampler {
  /** Its calls in progress include those that wait, so they do not show whether its body is on the stack. */
  isOnStack = false;

  override isRunning(): boolean {
    return this.isOnStack;
  }

  override enter(args?: ArrayLike<unknown>): SlowCall | 0 {
    if (!recording.isOn) return 0;
    const call = this.enterCall(args);
    this.isOnStack = true;
    return call;
  }

  override exit(call: SlowCall, ok: boolean, value?: unknown): unknown {
    if (call.isOutermost) this.isOnStack = false;
    return this.exitCall(call, ok, value);
  }

  override endSkipped(ok: boolean, value: unknown, link: CallerLink | undefined): unknown {
    const derived =
      ok &&
      this.inner.follow?.(value, (ok) => {
        memory.floats[this.at + PAUSES] = FOLLOWED;
        super.endSkipped(ok, undefined, link);
      });
    if (!derived) return super.endSkipped(ok, value, link);
    link?.pause();
    return derived;
  }
}
