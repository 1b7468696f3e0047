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
  /** An index in `floats`: the count of files, which their time follows. */
  at: number;
  firstImport?: Import;
}

const LOADING = "loading ";

export class PackageLoading {
  readonly entry: LoadingEntry;

  constructor(name: string | null, firstImport: Import | undefined) {
    this.entry = { package: name, at: reserve(2), firstImport };
    memory.journal?.set(LOADING + this.entry.at, this.entry);
  }

  addFile(): void {
    memory.floats[this.entry.at]++;
  }

  addTime(ms: number): void {
    memory.floats[this.entry.at + 1] += ms;
  }

  reset(): void {
    memory.floats.fill(0, this.entry.at, this.entry.at + 2);
  }
}

export function readLoading({ floats }: Memory, entries: Entries): (LoadingEntry & { files: number; ms: number })[] {
  return [...entries].flatMap(([key, value]) => {
    const entry = value as LoadingEntry;
    const files = String(key).startsWith(LOADING) ? floats[entry.at] : 0;
    return files > 0 ? { ...entry, files, ms: floats[entry.at + 1] } : [];
  });
}
