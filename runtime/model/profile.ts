// A profile is a flat list with each parent before its children, as the caller tree is.
import { PathSum } from "./sum.ts";
import { placeKey } from "./tree.ts";
import type { Frame } from "./types.ts";

/** The `package` of the frames in which ts-timed itself works. */
export const OWN_PACKAGE = "ts-timed";

/** The package is part of the key, because a built-in has no file and takes its caller's package. */
export function frameKey(frame: Omit<Frame, "parent" | "selfMs">): string {
  return placeKey(frame) + JSON.stringify(frame.package);
}

export function profileSum(first: Frame[] = []): PathSum<Frame> {
  const sum = new PathSum<Frame>(frameKey, (known, added) => ({ ...known, selfMs: known.selfMs + added.selfMs }));
  sum.add(first);
  return sum;
}
