// Under `timed run`: how many files of each package have been loaded, and how long that took.
import { reserve } from "./counted-calls.ts";
import type { Entries } from "./journal.ts";
import { type Memory, memory } from "./memory.ts";

/** An `import` or a `require` in a file of the project. `file` is a whole path. */
export interface Import {
  file: string;
  specifier: string;
}

/** The journal's entry for a package. */
interface LoadingEntry {
  package: string | null;
  /** An index in `floats`: the count of files, then `ms`, then `workMs`. */
  at: number;
  firstImport?: Import;
}

export interface RecordedLoading extends LoadingEntry {
  files: number;
  ms: number;
  /** The part of `ms` that has ended with an ES module that had not waited. All of it is work, which the sampler sees. */
  workMs: number;
}

const FIGURES = 3;
const LOADING = "loading ";

export class PackageLoading {
  readonly entry: LoadingEntry;

  constructor(name: string | null, firstImport: Import | undefined) {
    this.entry = { package: name, at: reserve(FIGURES), firstImport };
    memory.journal?.set(LOADING + this.entry.at, this.entry);
  }

  addFile(): void {
    memory.floats[this.entry.at]++;
  }

  addTime(ms: number, isWork: boolean): void {
    memory.floats[this.entry.at + 1] += ms;
    if (isWork) memory.floats[this.entry.at + 2] += ms;
  }

  reset(): void {
    memory.floats.fill(0, this.entry.at, this.entry.at + FIGURES);
  }
}

export function readLoading({ floats }: Memory, entries: Entries): RecordedLoading[] {
  return [...entries].flatMap(([key, value]) => {
    const entry = value as LoadingEntry;
    const files = String(key).startsWith(LOADING) ? floats[entry.at] : 0;
    return files > 0 ? { ...entry, files, ms: floats[entry.at + 1], workMs: floats[entry.at + 2] } : [];
  });
}
