import type { Snapshot } from "../model/types.ts";
import { repeatsIn } from "./repeats.ts";

/** A browser records no io rows. */
export function waitNotes({ functions }: Snapshot, quote: (text: string) => string): string[] {
  return repeatsIn(functions, quote).map(({ text }) => text);
}
