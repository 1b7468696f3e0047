// Plain functions with `await` in the tag. A call starts on the stack, and leaves it if it returns a promise.
import { isPlainPromise, isThenable } from "../promises.ts";
import { now, registry, type TimedFunction } from "../registry.ts";
import { drop } from "../stack.ts";
import { addNote, keepFirstSample } from "../tally.ts";
import type { ByValue } from "../types.ts";
import { closeLostFrames, PlainSite, type PlainToken } from "./plain.ts";
import type { RowSite } from "./site.ts";
import { SpanSite } from "./span.ts";

/** The caller gets this promise instead of the first, so a rejection that it ignores is still reported, once. */
function follow(promise: Promise<unknown>, end: (ok: boolean, value: unknown) => void): Promise<unknown> {
  return promise.then(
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

class AwaitedSite extends PlainSite {
  readonly span: SpanSite = new SpanSite(this.fn, this.tally);

  override exit(token: PlainToken, ok: boolean, value?: unknown): unknown {
    if (!ok || !isPlainPromise(value)) {
      super.exit(token, ok, value);
      if (ok && looksThenable(value)) addNote(this.tally, "returns-thenable");
      return value;
    }
    const returnMs = now();
    const depth = typeof token === "number" ? token : token.depth;
    if (registry.depth > depth) closeLostFrames(depth, returnMs);
    const startMs = returnMs - drop(depth, returnMs);
    return follow(value, (ok, outcome) => {
      this.span.exit(typeof token === "number" ? startMs : token, ok, outcome);
      keepFirstSample(this.tally);
    });
  }

  override skip(ok: boolean, value?: unknown): unknown {
    return ok && isPlainPromise(value) ? follow(value, (ok) => this.span.skip(ok)) : super.skip(ok, value);
  }

  override inspect(): void {
    // "Add `await` to the tag" would be no help here.
  }
}

function looksThenable(value: unknown): boolean {
  try {
    return isThenable(value);
  } catch {
    return false;
  }
}

export function awaited(fn: TimedFunction, by: ByValue): RowSite {
  return new AwaitedSite(fn, by);
}
