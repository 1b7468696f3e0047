// What a report says of the whole run: its account, and where the profile saw the work go.
import type { Snapshot } from "../../runtime/model/types.ts";
import { accountNotes } from "../../runtime/text/account.ts";
import { coverageNotes, profileNotes, type Quote } from "../profile/notes.ts";
import type { View } from "./render.ts";

/** Its report has the account whether it shows waits or not. */
export function isOfTimedRun({ profile }: Snapshot, { isRun = false }: View): boolean {
  return isRun || profile !== undefined;
}

export function runNotes(snapshot: Snapshot, view: View, showsWaits: boolean, quote?: Quote): string[] {
  if (!showsWaits && !isOfTimedRun(snapshot, view)) return [];
  return [...accountNotes(snapshot, showsWaits), ...profileNotes(snapshot, quote)];
}

/** For a format that programs read, whose notes go to stderr. */
export function briefRunNotes(snapshot: Snapshot, view: View): string[] {
  return isOfTimedRun(snapshot, view) ? [...accountNotes(snapshot, false), ...coverageNotes(snapshot)] : [];
}
