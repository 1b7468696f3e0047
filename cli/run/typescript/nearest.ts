import fs from "node:fs";
import path from "node:path";

/** Makes a function that gives what `read` makes of the file of this name above a source. Each is read once. */
export function nearest<T>(name: string, read: (file: string) => T): (source: string) => T | undefined {
  const byFolder = new Map<string, T | undefined>();
  return function above(place: string): T | undefined {
    const folder = path.dirname(place);
    if (folder === place) return undefined;
    const file = path.join(folder, name);
    if (!byFolder.has(folder)) byFolder.set(folder, fs.existsSync(file) ? read(file) : above(folder));
    return byFolder.get(folder);
  };
}
