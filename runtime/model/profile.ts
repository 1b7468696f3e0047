// A profile is a flat list with each parent before its children, as the caller tree is.
import { placeKey } from "./tree.ts";
import type { Frame } from "./types.ts";

/** The package of our own work. */
export const OWN_PACKAGE = "ts-timed";

/** A built-in has no file, and takes its caller's package. */
export function frameKey(frame: Omit<Frame, "parent" | "selfMs">): string {
  return placeKey(frame) + JSON.stringify(frame.package);
}

/** Adds frames up by path, and changes none of those that it is given. */
export class ProfileSum {
  readonly frames: Frame[] = [];
  private readonly indexOfPath = new Map<string, number>();

  /** Gives the index of the frame that has taken the time. `parent` is an index of this sum. */
  addFrame(parent: number | null, frame: Omit<Frame, "parent">): number {
    const path = parent + frameKey(frame);
    const index = this.indexOfPath.get(path) ?? this.frames.length;
    if (index < this.frames.length) this.frames[index].selfMs += frame.selfMs;
    else {
      this.indexOfPath.set(path, index);
      this.frames.push({ ...frame, parent });
    }
    return index;
  }

  add(profile: Frame[]): void {
    const movedTo: number[] = [];
    for (const frame of profile) {
      const parent = frame.parent === null ? null : movedTo[frame.parent];
      if (parent === undefined) throw new TypeError("ts-timed: a frame of the profile stands before its parent");
      movedTo.push(this.addFrame(parent, frame));
    }
  }
}

export function mergeProfiles(profiles: Frame[][]): Frame[] {
  const sum = new ProfileSum();
  for (const profile of profiles) sum.add(profile);
  return sum.frames;
}
