import { createHash } from "node:crypto";

/** The names that emitted code uses. All begin with a prefix that no name in the file begins with. */
export interface Identifiers {
  /** A name inside a function. */
  local(word: string): string;
  /** A name at the top of the file. */
  global(word: string): string;
}

/** `short` is for a file that may have thousands of timed functions. */
export function chooseIdentifiers(
  text: string,
  recordedName: string,
  meetsOtherFiles: boolean,
  short: boolean,
): Identifiers {
  // Jest lets a `jest.mock` factory use outside names only if they begin with "mock".
  const stem = /\.\s*mock\s*[(<]/.test(text) && /\bjest\b/.test(text) ? "mockTimed" : short ? "t" : "timed";
  const isTaken = (start: string): boolean => new RegExp(String.raw`(?<![\w$])${start.slice(0, -1)}\$\w`).test(text);
  let prefix = `${stem}$`;
  for (let attempt = 2; isTaken(prefix); attempt++) prefix = `${stem}${attempt}$`;
  const suffix = meetsOtherFiles ? `_${createHash("sha256").update(recordedName).digest("hex").slice(0, 6)}` : "";
  return { local: (word) => prefix + word, global: (word) => prefix + word + suffix };
}

/** Whether a function is one of those that emitted code puts at the end of a file. */
export function isHelperName(name: string): boolean {
  return /^(?:t|timed|mockTimed)\d*\$(?:load|begin|end|(?:make|enter|exit)\d*)(?:_[\da-f]{6})?$/.test(name);
}
