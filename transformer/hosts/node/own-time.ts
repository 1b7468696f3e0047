// Keeps the time in which a file is compiled and instrumented out of the rows of the calls that load it.
import { watching } from "../../../runtime/calls/watching.ts";
import { now } from "../../../runtime/platform/clock.ts";
import { inProgress, runningCall } from "../../../runtime/record/call.ts";
import { discountPause } from "../../../runtime/record/lines.ts";
import { offTheClock, stack } from "../../../runtime/record/stack.ts";

/** The key of the symbol under which `process` holds `discount`. */
const DISCOUNT = "ts-timed.discount";

/** A call that pauses is timed on the real clock. After an `await import()`, only the caller tree knows which it is. */
function discount(ms: number): void {
  const loading = inProgress(runningCall() ?? watching.callers?.current());
  for (let call = loading; call; call = inProgress(call.caller)) {
    call.loadMs += ms;
    discountPause(call, ms);
  }
}

export function asOwnWork<T>(work: () => T): T {
  if (stack.isOffTheClock) return work();
  const startMs = now();
  try {
    return offTheClock(work, startMs);
  } finally {
    discount(now() - startMs);
  }
}

/** The hooks thread cannot tell which call imports a module, but the module runs in that call's async context. */
export function reportingOwnTime(code: string, ms: number): string {
  return `${code}\n;globalThis.process?.[globalThis.Symbol.for("${DISCOUNT}")]?.(${ms.toFixed(3)});\n`;
}

export function hearOwnTime(): void {
  Reflect.defineProperty(process, Symbol.for(DISCOUNT), { value: discount });
}
