import { isPromise } from "../../platform/host.ts";
import { addNote } from "../../record/figures.ts";
import type { Tally } from "../../record/functions.ts";
import type { Follower } from "./pause.ts";

/** A browser cannot tell a Proxy from another object, so no `then` is looked for. */
export function followerOf(value: object, { at }: Tally): Follower | undefined {
  if (isPromise(value)) addNote(at, "returns-promise");
  return undefined;
}
