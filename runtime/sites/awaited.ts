// The tag option `await`, which follows a returned promise on a host that has no promise hooks.
import { hasPromiseHooks } from "../platform/promise-hooks.ts";
import { isPlainPromise, isThenable } from "../platform/promises.ts";
import { type Call, objectOf, type Token } from "../record/call.ts";
import { endCall } from "../record/endings.ts";
import { addNote } from "../record/figures.ts";
import { addLineTable } from "./lines.ts";
import { PlainSite, plain } from "./plain.ts";
import { type Maker, type RowSite, richMaker } from "./site.ts";

/** The caller gets this promise instead of the first, so a rejection that it ignores is still reported, once. */
function derive(call: Call, promise: Promise<unknown>, spot: number | undefined): Promise<unknown> {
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

class AwaitedSite extends PlainSite {
  override exit(token: Token, ok: boolean, value?: unknown, spot?: number): unknown {
    try {
      if (ok && isPlainPromise(value)) return derive(objectOf(token, this), value, spot);
      if (ok && isThenable(value)) addNote(this.at, "returns-thenable");
    } catch {
      // A getter of the program's has thrown. The value is returned as it is.
    }
    endCall(this, token, ok, value);
    return value;
  }
}

export const awaited: Maker<RowSite> = hasPromiseHooks
  ? plain
  : richMaker("awaited", (fn, by) => addLineTable(new AwaitedSite("awaited", fn, by)));
