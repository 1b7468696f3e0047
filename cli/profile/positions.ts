// Finds the timed function at a position in the code that V8 runs.
import type { Head } from "../../agent/facts.ts";
import { placeKey } from "../../runtime/model/tree.ts";
import type { Place } from "../../runtime/model/types.ts";
import { scriptName } from "../../transformer/hosts/script-name.ts";

/** A line and a column as one number. */
const offsetOf = (line: number, column: number): number => line * 2 ** 30 + column;

/** The sampler names a position between the two offsets. */
interface Range {
  from: number;
  to: number;
  place: Place;
}

export class Positions {
  /** The `placeKey` of each function that has a head. */
  readonly keys: Set<string> = new Set();
  /** By script, and then by each line that a head covers. */
  private readonly ranges = new Map<string, Map<number, Range[]>>();

  add({ place, script, from, to }: Head): void {
    const range = { from: offsetOf(...from), to: offsetOf(...to), place };
    const lines = this.ranges.get(scriptName(script)) ?? new Map<number, Range[]>();
    this.ranges.set(scriptName(script), lines);
    // A file that is loaded again replaces its heads.
    for (let at = from[0]; at <= to[0]; at++)
      lines.set(at, [...(lines.get(at) ?? []).filter((each) => each.from !== range.from), range]);
    this.keys.add(placeKey(place));
  }

  /** The line and the column are from 1. A function in another's parameters lies within that one's head. */
  find(script: string, line: number, column: number): Place | undefined {
    const offset = offsetOf(line, column);
    const around = this.ranges
      .get(script)
      ?.get(line)
      ?.filter(({ from, to }) => from <= offset && offset <= to);
    return around?.sort((a, b) => b.from - a.from)[0]?.place;
  }
}
