// Instrumenting a file takes many times its size in the program's own heap.
import path from "node:path";
import { isMainThread, resourceLimits } from "node:worker_threads";
import { realPath } from "../../core/real-path.ts";
import { mayHoldTag } from "../../core/tags.ts";
import { ownFlags, valuesOf } from "./flags.ts";
import { included, settings } from "./settings.ts";

const MOST_CHARACTERS = 1_000_000;
/** For code that is dense with functions. Most needs half of this. */
const HEAP_BYTES_PER_CHARACTER = 250;
/** Any heap that can run a program has room for this. */
const SMALL = 20_000;

/** A dependency is in scope only where `include` names it. */
function isAskedFor(file: string): boolean {
  const isNamed = (entry: string): boolean => realPath(path.resolve(settings.root, entry)) === realPath(file);
  return /(?:^|\/)node_modules\//.test(settings.pathFromRoot(file)) || (included ?? []).some(isNamed);
}

/** V8's own figure for the free heap includes the young generation, where a syntax tree does not stay. */
function freeHeapBytes(): number {
  const { heap_size_limit, used_heap_size } = process.getBuiltinModule("node:v8").getHeapStatistics();
  const flag = valuesOf(ownFlags(), "--max-old-space-size", "--max_old_space_size").at(-1);
  const oldMb = Number(flag) || resourceLimits.maxOldGenerationSizeMb || Infinity;
  return Math.min(heap_size_limit, oldMb * 2 ** 20) - used_heap_size;
}

/** Why `auto` leaves this file alone, and what to do about it. */
export function whyTooLarge(file: string, text: string): string | undefined {
  if (text.length <= SMALL || !settings.wants(file, text) || mayHoldTag(text)) return undefined;
  if (text.length > MOST_CHARACTERS && !isAskedFor(file)) {
    const option = process.env.TIMED_RUN ? "--include" : "TIMED_INCLUDE";
    const size = (Math.ceil(text.length / 1e5) / 10).toFixed(1);
    return `it has ${size} MB, and the limit is ${MOST_CHARACTERS / 1e6} MB. To time it, name the file in ${option}`;
  }
  if (text.length * HEAP_BYTES_PER_CHARACTER < freeHeapBytes() || isAskedFor(file)) return undefined;
  return `the heap has too little room to instrument it. Raise ${isMainThread ? "--max-old-space-size" : "the worker's maxOldGenerationSizeMb"}`;
}
