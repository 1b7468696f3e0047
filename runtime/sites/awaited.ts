// Plain functions with `await` in the tag. A call that returns a promise pauses there, and ends when that settles.
import { isPlainPromise, isThenable } from "../platform/promises.ts";
import { addNote, last, MS, record, WAIT_MS } from "../record/figures.ts";
import { addTimes } from "../record/stack.ts";
import { type PausingCall, PausingSite } from "./pausing.ts";
import { type Maker, type RowSite, richMaker } from "./site.ts";

function looksThenable(value: unknown): boolean {
  try {
    return isThenable(value);
  } catch {
    return false;
  }
}

class AwaitedSite extends PausingSite {
  override exit(call: PausingCall, ok: boolean, value?: unknown): unknown {
    const derived = ok && this.follow(value, (ok, outcome) => super.exit(call, ok, outcome));
    if (derived) {
      call.pause();
      return derived;
    }
    const { depth } = call;
    call.end();
    last[MS] = call.longestMs;
    last[WAIT_MS] = 0;
    record(this.at, ok);
    addTimes(this.at, depth);
    this.finish(call, ok, value, false);
    if (ok && looksThenable(value)) addNote(this.at, "returns-thenable");
    return value;
  }

  /** The caller gets this promise instead of the first, so a rejection that it ignores is still reported, once. */
  override follow(value: unknown, end: (ok: boolean, outcome: unknown) => void): Promise<unknown> | undefined {
    if (!isPlainPromise(value)) return undefined;
    return value.then(
      (result) => {
        end(true, result);
        return result;
      },
      (error) => {
        end(false, error);
        throw error;
      },
    );
  }
}

export const awaited: Maker<RowSite> = richMaker("awaited", (...row) => new AwaitedSite(...row));
