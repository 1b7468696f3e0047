// What the host counts of a thread's idle time, and of the process's time on a processor.
import { realPerformance } from "./host.ts";
import { builtin, capture, isNodeItself, isWorkerThread, node } from "./node.ts";
import { shared } from "./shared.ts";
import type { Usage } from "./usage.browser.ts";

export type { Usage };

const global = realPerformance();
// A test environment such as jsdom has a `performance` of its own.
const timeline = global && "eventLoopUtilization" in global ? global : builtin("perf_hooks")?.performance;
const counters = shared("usage", {
  loop: timeline?.eventLoopUtilization?.bind(timeline),
  process: capture(node as NodeJS.Process, ["cpuUsage"]),
});

export function readUsage(): Usage {
  try {
    const { idle } = counters.loop();
    if (!isNodeItself) return {}; // In Bun and Deno, the idle time is always 0.
    if (isWorkerThread()) return { idleMs: idle };
    const { user, system } = counters.process.cpuUsage.call(node);
    return { idleMs: idle, cpuMs: (user + system) / 1000 };
  } catch {
    return {}; // Some hosts have these functions, but throw from them.
  }
}
