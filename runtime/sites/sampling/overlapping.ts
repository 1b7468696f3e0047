// Sampling for async functions and generators. The pauses of a skipped call are not followed.
import { type CallerLink, watching } from "../../calls/observe.ts";
import { addNote, BEGUN, FOLLOWED, PAUSES, UNFOLLOWED } from "../../record/figures.ts";
import { recording } from "../../record/functions.ts";
import { memory } from "../../record/memory.ts";
import { ACCOUNTED, clocks } from "../../record/stack.ts";
import { stretches } from "../../record/stretches.ts";
import { type PauseMarks, type PausingCall, pauseLink } from "../pausing.ts";
import { offerReader, takeReader } from "../readers.ts";
import { Sampler } from "./sampler.ts";

class SkippedCall implements PauseMarks {
  readonly link: CallerLink | undefined;
  readonly isGenerator: boolean;

  constructor(link: CallerLink | undefined, isGenerator: boolean) {
    this.link = link;
    this.isGenerator = isGenerator;
  }

  pause(value?: unknown): unknown {
    return this.link === undefined ? value : pauseLink(this.link, this.isGenerator, value);
  }

  resume(value?: unknown): unknown {
    this.link?.resume();
    return value;
  }

  iterate(operand?: unknown): unknown {
    this.pause();
    if (this.link) offerReader(stretches.innermost, this.link, operand);
    return operand;
  }
}

const UNLINKED = /* @__PURE__ */ new SkippedCall(undefined, false);

export class OverlappingSampler extends Sampler {
  /** From the last sample: its own work that ran inside its caller's stretches, and the busy time that ran outside. */
  nestedSelfMs = 0;
  detachedMs = 0;

  enter(args?: ArrayLike<unknown>): unknown {
    if (recording.isOn === false) return 0;
    if (!this.skipsNext()) return this.enterSample(args);
    const call = watching.linkCall === undefined ? UNLINKED : this.enterLinked();
    memory.floats[this.at + BEGUN]++;
    clocks[ACCOUNTED] += this.nestedSelfMs;
    if (stretches.innermost !== undefined) stretches.innermost.busyMs += this.detachedMs;
    return call;
  }

  enterLinked(): SkippedCall {
    const isGenerator = this.kind === "generator";
    const reader = isGenerator ? takeReader() : undefined;
    const call = new SkippedCall(watching.linkCall?.(this.inner, true, reader?.link), isGenerator);
    if (this.kind === "span") call.pause();
    return call;
  }

  exit(token: unknown, ok: boolean, value?: unknown): unknown {
    if (token === UNLINKED) {
      this.count(ok);
      return value;
    }
    return this.exitSlowly(token, ok, value);
  }

  exitSlowly(token: unknown, ok: boolean, value: unknown): unknown {
    if (token instanceof SkippedCall) {
      this.count(ok);
      token.link?.end(ok, false);
      return value;
    }
    this.inner.exit(token, ok, value);
    if (this.kind !== "span") this.learnFrom(token as PausingCall);
    return value;
  }

  learnFrom({ isGenerator, firstSelfMs, selfMs, busyMs, nestedMs, caller }: PausingCall): void {
    const nestedShare = isGenerator || firstSelfMs < 0 || selfMs === 0 ? 1 : firstSelfMs / selfMs;
    this.nestedSelfMs = this.guessedSelfMs * nestedShare;
    this.detachedMs = caller ? Math.max(0, busyMs - nestedMs) : 0;
    if (caller && this.skipsNext()) addNote(caller.at, "sampled-callee");
  }

  override reset(): void {
    super.reset();
    // A skipped call that is in progress may be the next to end.
    memory.floats[this.at + PAUSES] = this.kind === "span" ? UNFOLLOWED : FOLLOWED;
  }
}
