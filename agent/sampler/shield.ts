// V8's sampler sends its thread SIGPROF, which spoils the event loop's count of idle time. A thread is shielded if its loop
// blocks that signal while it waits, which only flags on Node's command line can arrange.
import path from "node:path";
import { isMainThread } from "node:worker_threads";
import { POLL_FLAGS } from "../../node-patches/poll-flags.ts";

/** On Windows, V8 suspends the thread instead. */
export const usesSignal: boolean = process.platform !== "win32";

/** Read before the agent hides the flags. */
export const isShielded: boolean = !usesSignal || (isMainThread && process.execArgv.includes("--prof"));

const SHELL = /^(?:ba|da|z)?sh$/;
/** A shell's line up to the end of its first command's name, if that is Node. Variables may be set before it. */
const NODE_IN_LINE = /^\s*(?:\w+=[\w.,:/=+-]* +)*(?:exec +)?(?:(?:[\w.@+-]*\/)*node|"(?:[^"$`\\]*\/)?node")(?= )/;

/** A command's arguments, with the flags that shield it if it is Node, or a shell that starts Node first. */
export function withShield(command: string, args: string[]): string[] {
  const name = path.basename(command);
  if (usesSignal && /^node(?:js)?$/.test(name)) return [...POLL_FLAGS, ...args];
  const [flag, line = "", ...rest] = args;
  const start = usesSignal && SHELL.test(name) && flag === "-c" && NODE_IN_LINE.exec(line)?.[0];
  return start ? [flag, [start, ...POLL_FLAGS].join(" ") + line.slice(start.length), ...rest] : args;
}
