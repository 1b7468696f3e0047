import { createHash } from "node:crypto";

/** The names that emitted code uses. All begin with a prefix that the file does not contain. */
export interface Identifiers {
  /** A name inside a function. */
  local(word: string): string;
  /** A name at the top of the file. */
  global(word: string): string;
}

export function chooseIdentifiers(text: string, recordedName: string, sharesGlobalScope: boolean): Identifiers {
  // Jest lets a `jest.mock` factory use outside names only if they begin with "mock".
  const stem = /\.\s*mock\s*[(<]/.test(text) && /\bjest\b/.test(text) ? "mockTimed" : "timed";
  let prefix = `${stem}$`;
  for (let attempt = 2; text.includes(prefix); attempt++) prefix = `${stem}${attempt}$`;
  const suffix = sharesGlobalScope ? `_${createHash("sha256").update(recordedName).digest("hex").slice(0, 6)}` : "";
  return { local: (word) => prefix + word, global: (word) => prefix + word + suffix };
}
