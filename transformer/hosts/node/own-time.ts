// Lets the hooks thread say how long it took to instrument a module. That thread cannot tell which call imports the
// module, but the module's own code runs in that call's async context.
import { discountLoading } from "../../../runtime/api/agent.ts";

/** The key of the symbol under which `process` holds the function that takes the reports. */
const DISCOUNT = "ts-timed.discount";

export function reportingOwnTime(code: string, ms: number): string {
  return `${code}\n;globalThis.process?.[globalThis.Symbol.for("${DISCOUNT}")]?.(${ms.toFixed(3)});\n`;
}

/** All that the hooks thread has reported to this thread. */
export const reported = { ms: 0 };

export function acceptOwnTimeReports(): void {
  function accept(ms: number): void {
    reported.ms += ms;
    discountLoading(ms);
  }
  Reflect.defineProperty(process, Symbol.for(DISCOUNT), { value: accept });
}
