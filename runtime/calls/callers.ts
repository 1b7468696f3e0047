// Leads from untimed async code, timers and callbacks back to the call that started them.
import type { AsyncContext } from "../platform/context.browser.ts";
import { createAsyncContext } from "../platform/context.ts";
import { isPromiseNative } from "../platform/promises.ts";
import { describeError, warn } from "../platform/warn.ts";
import type { Call } from "./call.ts";
import type { ObservedCall } from "./observed-call.ts";
import { stack } from "./stack.ts";

function warnOfRoots(cause: string): void {
  warn(`calls made from untimed async code, timers and callbacks are shown with no caller: ${cause}`, "callers");
}

/** The running call, if its stretch is in this async scope. A callback bound to another scope does not work for the call. */
function runningIn(scopeId: number): Call | undefined {
  return (stack.running as ObservedCall | undefined)?.scopeId === scopeId ? stack.running : undefined;
}

export class Callers {
  context: AsyncContext<Call> | undefined = createAsyncContext(runningIn);
  followers = 0;

  /** Whether the context can be trusted. A promise library runs unrelated callbacks in one microtask, and so one context. */
  canCarry(): boolean {
    if (this.context !== undefined && isPromiseNative()) return true;
    warnOfRoots(this.context ? "a library such as zone.js has replaced Promise" : "this host has no AsyncLocalStorage");
    return false;
  }

  current(): Call | undefined {
    return isPromiseNative() ? this.context?.getStore() : undefined;
  }

  enter(call: Call | undefined): void {
    try {
      this.context?.enterWith(call);
    } catch (error) {
      if ((error as Error).name === "RangeError") return; // The stack is full, and the host is not at fault.
      this.stop();
      warnOfRoots(`this host's AsyncLocalStorage failed: ${describeError(error)}`);
    }
  }

  /** Drops the context too, or the calls in progress that hold this object would switch the async hook on again. */
  stop(): void {
    this.context?.hook?.disable();
    this.context = undefined;
  }
}
