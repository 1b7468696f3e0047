// From what V8's sampler gives to the frames of a profile.
import type { Profiler, Runtime } from "node:inspector";
import type { Batch } from "../../agent/facts.ts";
import { WAIT_FRAME } from "../../node-patches/atomics-wait.ts";
import type { Frame, Place } from "../../runtime/model/types.ts";
import { GC_PACKAGE, isCollection, NODE_PACKAGE, OWN_PACKAGE, WASM_PACKAGE, withoutEmpty } from "./frames.ts";

/** A function, as the one who knows the program's files describes it. */
export interface Code extends Place {
  /** A built-in has none, and takes its caller's. */
  package?: string | null;
  isWasm?: boolean;
  /** It is Node's, and runs only because of us. */
  isOwnWork?: boolean;
}

export interface Period {
  fromMs: number;
  toMs: number;
}

export interface Samples {
  /** One path may stand in it more than once. */
  frames: Frame[];
  /** The time in the event loop's poll phase with no JavaScript running: its waits, and native work. */
  pollMs: number;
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
const HOOKED_BUILT_IN = /^(spawn|dlopen)$/;

interface Position {
  /** The frame that takes this node's samples. */
  frame: number;
  /** The frame under which its callees stand, unless they are ours. */
  caller: number | null;
  within: "program" | "timing" | "own work" | "sleep";
}

function placeNodes(
  nodes: Profiler.ProfileNode[],
  describe: (callFrame: Runtime.CallFrame) => Code,
  frames: Frame[],
): Map<number, Position> {
  const add = (parent: number | null, { isWasm, isOwnWork: _, ...code }: Code): number => {
    const callers = parent === null ? NODE_PACKAGE : frames[parent].package;
    // WebAssembly has no file, so only a dependency that calls it tells whose it is.
    const inherited = isWasm && callers === null ? WASM_PACKAGE : callers;
    return (
      frames.push({ ...code, package: code.package === undefined ? inherited : code.package, parent, selfMs: 0 }) - 1
    );
  };
  function place({ callFrame }: Profiler.ProfileNode, above: Position | undefined): Position {
    if (above?.within === "own work" || above?.within === "sleep") return above;
    const code = describe(callFrame);
    const caller = above?.caller ?? null;
    const isOurs = code.package === OWN_PACKAGE;
    if (code.isOwnWork || (isOurs && OFF_THE_CLOCK.test(code.name)))
      return { frame: add(null, OWN_WORK), caller: null, within: "own work" };
    if (isOurs && code.name === WAIT_FRAME) return { frame: add(caller, TIMING), caller, within: "sleep" };
    const isPlatform =
      code.package === undefined
        ? !HOOKED_BUILT_IN.test(code.name)
        : code.package === NODE_PACKAGE && !HOOKED.test(code.file);
    if (above?.within === "timing" && (isOurs || isPlatform)) return above;
    if (isOurs || (code.package === NODE_PACKAGE && ASYNC_HOOK.test(code.name))) {
      return { frame: add(caller, TIMING), caller, within: "timing" };
    }
    const frame = add(caller, !above && code.name === COLLECTOR.name ? COLLECTOR : code);
    return { frame, caller: frame, within: "program" };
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

/** V8 gives a collection no stack, so it counts for no function. It is ours if our own work stands on both sides of it. */
function withOwnCollections(sampled: (Position | undefined)[], frames: Frame[]): (Position | undefined)[] {
  const isCollecting = (at: Position | undefined): boolean => at !== undefined && isCollection(frames[at.frame]);
  const placed = [...sampled];
  for (let start = 0, end = 0; start < sampled.length; start = ++end) {
    while (isCollecting(sampled[end])) end++;
    if ([start - 1, end].every((at) => sampled[at]?.within === "own work")) placed.fill(sampled[end], start, end);
  }
  return placed;
}

/** `kept` ends where the profile does. What lies before it is left out, and so is work in the `skipped` periods, which are in order. */
export function readSamples(
  { profile, intervalMs }: Pick<Batch, "profile" | "intervalMs">,
  describe: (callFrame: Runtime.CallFrame) => Code,
  kept: Period,
  skipped: Period[],
): Samples {
  const { nodes, samples = [], timeDeltas = [], startTime, endTime } = profile;
  const frames: Frame[] = [];
  const positions = placeNodes(nodes, describe, frames);
  const sampled = withOwnCollections(
    samples.map((id) => positions.get(id)),
    frames,
  );
  const isPoll = (at: Position | undefined): boolean =>
    at !== undefined && frames[at.frame].name === IDLE && frames[at.frame].parent === null;
  let pollMs = 0;
  let clockMs = kept.toMs - (endTime - startTime) / 1000;
  let countedMs = Math.max(kept.fromMs, clockMs);
  let nextSkipped = 0;
  for (const [index, at] of sampled.entries()) {
    // Samples may be slightly out of order.
    clockMs += timeDeltas[index] / 1000;
    const ms = Math.max(0, clockMs - countedMs);
    countedMs += ms;
    while (skipped[nextSkipped]?.toMs < clockMs) nextSkipped++;
    if (isPoll(at)) pollMs += ms;
    else if (at && at.within !== "sleep" && !(skipped[nextSkipped]?.fromMs <= clockMs)) {
      // A shielded loop takes its sample as a wait ends. The next one comes early, and still stands for a whole interval.
      const earlyMs = ms > 0 && isPoll(sampled[index - 1]) ? Math.max(0, intervalMs - timeDeltas[index] / 1000) : 0;
      frames[at.frame].selfMs += ms + earlyMs;
      pollMs -= earlyMs;
    }
  }
  return { frames: withoutEmpty(frames), pollMs };
}
