// Counts parts of an io row's calls: those of one caller and line, and those that held one pool's connections.
import { ioOfCallerSum } from "../model/io.ts";
import type { IoKind, IoOfCaller, IoOfPool, Place } from "../model/types.ts";
import { CALLS, TOTAL } from "./figures.ts";
import { allocate, freeBlock, type Memory, memory, type Owner, setOwner } from "./memory.ts";

/** Past this many parts, new ones are not counted. The rows still have their calls. */
const MOST_PARTS = 20_000;

export class IoParts {
  /** For the place of each io row, the block of each of its parts. */
  readonly blocks: Map<Place, Map<number | string, number>> = new Map();
  count = 0;

  /** `key` tells the part from the row's others. */
  add(place: Place, key: number | string, describe: () => Owner["part"], ms: number): void {
    let at = this.blocks.get(place)?.get(key);
    if (at === undefined) {
      if (this.count === MOST_PARTS) return;
      at = allocate();
      this.count++;
      setOwner(at, { place, part: describe() });
      this.blocks.set(place, (this.blocks.get(place) ?? new Map()).set(key, at));
    }
    memory.floats[at + CALLS]++;
    memory.floats[at + TOTAL] += ms;
  }

  reset(): void {
    for (const ofRow of this.blocks.values()) ofRow.forEach(freeBlock);
    this.blocks.clear();
    this.count = 0;
  }
}

function readParts({ owners, floats }: Memory): (IoOfCaller | IoOfPool)[] {
  return [...owners].flatMap(([at, { place, part }]) => {
    const figures = { calls: floats[at + CALLS], totalMs: floats[at + TOTAL] };
    return part && figures.calls > 0 ? { ...part, kind: place.kind as IoKind, name: place.name, ...figures } : [];
  });
}

/** Two pauses on one line are counted apart, and added up here. */
export function readIoByCaller(recorded: Memory): IoOfCaller[] | undefined {
  const sum = ioOfCallerSum();
  sum.add(readParts(recorded).filter((part) => "caller" in part));
  return sum.total.length > 0 ? sum.total : undefined;
}

export function readIoByPool(recorded: Memory): IoOfPool[] | undefined {
  const parts = readParts(recorded).filter((part) => "pool" in part);
  return parts.length > 0 ? parts : undefined;
}
