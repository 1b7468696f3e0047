// From what V8's sampler gives to the frames of a profile.
import type { Profiler, Runtime } from "node:inspector";
import type { Frame, Place } from "../../runtime/model/types.ts";
import { GC_PACKAGE, NODE_PACKAGE, OWN_PACKAGE, withoutEmpty } from "./frames.ts";

/** A function, as the one who knows the program's files describes it. */
export interface Code extends Place {
  /** A built-in has none, and takes its caller's. */
  package?: string | null;
}

export interface Period {
  fromMs: number;
  toMs: number;
}

export interface Samples {
  /** One path may stand in it more than once. */
  frames: Frame[];
  idleMs: number;
}

const noFile = (name: string, of: string): Code => ({ name, file: "", line: 0, package: of });

/** The bookkeeping of timed calls, which lies within their times. */
const TIMING: Code = noFile("(timing)", OWN_PACKAGE);
/** Our work that is in no row. */
export const OWN_WORK: Code = noFile("(instrumenting and reporting)", OWN_PACKAGE);
const COLLECTOR: Code = noFile("(garbage collector)", GC_PACKAGE);
const IDLE = "(idle)";

/** All that runs below this function of ours is our work. */
const OFF_THE_CLOCK = /^offTheClock\b/;
/** Node's part of the async hook that carries callers. */
const ASYNC_HOOK = /^(promise\w+Hook|emitInitNative)/;
/** Our hooks pass the program's work on to these. */
const HOOKED = /^node:internal\/(modules|child_process)/;

interface Position {
  /** The frame that takes this node's samples. */
  frame: number;
  /** The frame under which its callees stand, unless they are ours. */
  caller: number | null;
  within: "program" | "timing" | "own work";
  /** The id of its stack's outermost node. */
  root: number;
}

function placeNodes(
  nodes: Profiler.ProfileNode[],
  describe: (callFrame: Runtime.CallFrame) => Code,
  frames: Frame[],
): Map<number, Position> {
  const add = (parent: number | null, code: Code): number => {
    const inherited = parent === null ? NODE_PACKAGE : frames[parent].package;
    return (
      frames.push({ ...code, package: code.package === undefined ? inherited : code.package, parent, selfMs: 0 }) - 1
    );
  };
  function place({ callFrame, id }: Profiler.ProfileNode, above: Position | undefined): Position {
    if (above?.within === "own work") return above;
    const code = describe(callFrame);
    const [caller, root] = [above?.caller ?? null, above?.root ?? id];
    const isOurs = code.package === OWN_PACKAGE;
    if (isOurs && OFF_THE_CLOCK.test(code.name))
      return { frame: add(null, OWN_WORK), caller: null, within: "own work", root };
    const isPlatform = code.package === undefined || (code.package === NODE_PACKAGE && !HOOKED.test(code.file));
    if (above?.within === "timing" && (isOurs || isPlatform)) return above;
    if (isOurs || (code.package === NODE_PACKAGE && ASYNC_HOOK.test(code.name))) {
      return { frame: add(caller, TIMING), caller, within: "timing", root };
    }
    const frame = add(caller, !above && code.name === COLLECTOR.name ? COLLECTOR : code);
    return { frame, caller: frame, within: "program", root };
  }

  const byId = new Map(nodes.map((node) => [node.id, node]));
  const positions = new Map<number, Position>();
  const pending = [nodes[0].id];
  for (let id = pending.pop(); id !== undefined; id = pending.pop()) {
    for (const child of byId.get(id)?.children ?? []) {
      positions.set(child, place(byId.get(child) as Profiler.ProfileNode, positions.get(id)));
      pending.push(child);
    }
  }
  return positions;
}

/**
 * `kept` ends where the profile does. What lies before it is left out, and so is work in the `skipped` periods, which are
 * in order. V8 gives a collection no stack, while a clock counts it
 * for the code that it interrupts. So it goes under the stack before it, if the same task goes on after it.
 */
export function readSamples(
  { nodes, samples = [], timeDeltas = [], startTime, endTime }: Profiler.Profile,
  describe: (callFrame: Runtime.CallFrame) => Code,
  kept: Period,
  skipped: Period[],
): Samples {
  const frames: Frame[] = [];
  const positions = placeNodes(nodes, describe, frames);
  const sampled = samples.map((id) => positions.get(id));
  const isCollection = (at: Position | undefined): boolean =>
    at !== undefined && frames[at.frame].package === GC_PACKAGE;
  let idleMs = 0;
  let interrupted: Position | undefined;
  let clockMs = kept.toMs - (endTime - startTime) / 1000;
  let countedMs = Math.max(kept.fromMs, clockMs);
  let nextSkipped = 0;
  for (const [index, own] of sampled.entries()) {
    // Samples may be slightly out of order.
    clockMs += timeDeltas[index] / 1000;
    const ms = Math.max(0, clockMs - countedMs);
    countedMs += ms;
    if (!isCollection(own)) interrupted = undefined;
    else if (!isCollection(sampled[index - 1])) {
      let next = index;
      while (isCollection(sampled[next])) next++;
      const before = sampled[index - 1];
      const isInTask = before && before.root === sampled[next]?.root && !isBetweenTasks(frames[before.frame]);
      if (isInTask && before.within === "own work") interrupted = before;
      else if (isInTask) {
        const frame = frames.push({ parent: before.caller, ...COLLECTOR, package: GC_PACKAGE, selfMs: 0 }) - 1;
        interrupted = { ...before, frame };
      }
    }
    const at = interrupted ?? own;
    while (skipped[nextSkipped]?.toMs < clockMs) nextSkipped++;
    if (at && frames[at.frame].name === IDLE && isBetweenTasks(frames[at.frame])) idleMs += ms;
    else if (at && !(skipped[nextSkipped]?.fromMs <= clockMs)) frames[at.frame].selfMs += ms;
  }
  return { frames: withoutEmpty(frames), idleMs };
}

function isBetweenTasks({ parent, name }: Frame): boolean {
  return parent === null && (name === IDLE || name === "(program)");
}
