// Reads the state and the events of a promise without adding a handler to the promise.
import type { HookCallbacks } from "node:v8";
import { builtin, isNodeItself, node } from "./node.ts";

/** Bun has `v8.promiseHooks` too, but each of its functions throws. */
export const hasPromiseHooks: boolean = isNodeItself || Boolean(node?.versions?.deno);

/** Gives the function that stops the hooks. */
export function startPromiseHooks(hooks: HookCallbacks): () => void {
  return builtin("v8").promiseHooks.createHook(hooks) as () => void;
}

export type PromiseState = "pending" | "fulfilled" | "rejected";

/** The program may have changed `inspect.defaultOptions`. */
const PLAIN_TEXT = {
  colors: false,
  customInspect: false,
  depth: 1,
  getters: false,
  maxArrayLength: 2,
  maxStringLength: 0,
  showHidden: false,
  showProxy: false,
};

/**
 * Only `util.inspect` reads a promise's state without marking it as handled. One reading takes about 2 us.
 *
 * `inspect` would also describe the promise's value. That runs getters, and fixes the text of an error's `stack`, which V8
 * writes when it is first read. So while `inspect` prints the `null`, its list of seen objects is made to hold every
 * object but the promise. Deno has no such list, and describes the value.
 */
export function inspectState(promise: Promise<unknown>): PromiseState {
  let state: PromiseState = "fulfilled";
  let hasMetPromise = false;
  function isSeen(): boolean {
    const wasMet = hasMetPromise;
    hasMetPromise = true;
    return wasMet;
  }
  function stylize(this: { seen?: unknown[] } | undefined, text: string, style: string): string {
    if (style === "null" && this?.seen) this.seen.includes = isSeen;
    if (style === "special" && text === "<pending>") state = "pending";
    if (style === "special" && text === "<rejected>") state = "rejected";
    return "";
  }
  builtin("util").inspect([null, promise], { ...PLAIN_TEXT, stylize } as typeof PLAIN_TEXT);
  return state;
}
