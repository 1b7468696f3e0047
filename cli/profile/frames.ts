// The names that a profile uses beside those of functions, and walks over its frames.
import { sumOf } from "../../runtime/model/figures.ts";
import { profileSum } from "../../runtime/model/profile.ts";
import { foldUp, placeKey } from "../../runtime/model/tree.ts";
import type { Frame, Place, Snapshot } from "../../runtime/model/types.ts";

export { OWN_PACKAGE } from "../../runtime/model/profile.ts";

export const NODE_PACKAGE = "node";
export const GC_PACKAGE = "(gc)";
export const WASM_PACKAGE = "(wasm)";

/** Stands for callers that are not known, or that a stack has lost to a limit on size. */
export const GAP: Place = { name: "(frames left out)", file: "", line: 0 };

export const GAP_NOTE: string = `${GAP.name} marks calls that may be by way of other functions.`;

export function isGap({ name, file }: Place): boolean {
  return name === GAP.name && file === GAP.file;
}

export function profiledMs(profile: Frame[]): number {
  return sumOf(profile, (frame) => frame.selfMs);
}

/** V8 gives a garbage collection no stack. A snapshot of 0.3.0 also has collections under a guessed caller. */
export function isCollection(frame: Frame): boolean {
  return frame.package === GC_PACKAGE && frame.parent === null;
}

/** For each frame, its own time and that of all below it. */
export function totalsOf(profile: Pick<Frame, "parent" | "selfMs">[]): number[] {
  const ownTimes = profile.map((frame) => frame.selfMs);
  return foldUp(profile, ownTimes, (a, b) => a + b);
}

/** The `placeKey`s of the functions that have a row. */
export function rowKeys({ functions }: Pick<Snapshot, "functions">): Set<string> {
  return new Set(functions.map(placeKey));
}

/** The time of each frame that is not kept goes to its nearest kept caller, and is dropped if it has none. */
export function keepFrames(profile: Frame[], isKept: (frame: Frame, index: number) => boolean): Frame[] {
  const sum = profileSum();
  const movedTo: (number | null)[] = [];
  for (const [index, frame] of profile.entries()) {
    const parent = frame.parent === null ? null : movedTo[frame.parent];
    movedTo.push(isKept(frame, index) ? sum.addItem({ ...frame, parent }) : parent);
    if (parent !== null && movedTo[index] === parent) sum.total[parent].selfMs += frame.selfMs;
  }
  return sum.total;
}

/** Drops the frames that have no time in or below them. */
export function withoutEmpty(profile: Frame[]): Frame[] {
  const totals = totalsOf(profile);
  const kept: Frame[] = [];
  const movedTo: number[] = [];
  for (const [index, frame] of profile.entries()) {
    movedTo.push(kept.length);
    if (totals[index] > 0) kept.push({ ...frame, parent: frame.parent === null ? null : movedTo[frame.parent] });
  }
  return kept;
}
