import { KeyedSum } from "./sum.ts";
import type { Loading } from "./types.ts";

export function loadingSum(): KeyedSum<Loading> {
  return new KeyedSum<Loading>(
    (each) => JSON.stringify(each.package),
    (known, added) => ({ ...added, ...known, files: known.files + added.files, ms: known.ms + added.ms }),
  );
}
