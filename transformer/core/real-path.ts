import fs from "node:fs";
import path from "node:path";

/** The absolute path with no symbolic link in it. The part of it that does not exist stays as it is. */
export function realPath(given: string): string {
  const absolute = path.resolve(given);
  try {
    return fs.realpathSync(absolute);
  } catch {
    const folder = path.dirname(absolute);
    return folder === absolute ? absolute : path.join(realPath(folder), path.basename(absolute));
  }
}

/** With `/` on every system. */
export function relativePath(from: string, to: string): string {
  return path.relative(from, to).replaceAll("\\", "/");
}

export function leadsOutside(relative: string): boolean {
  return /^\.\.(?:\/|$)/.test(relative) || path.isAbsolute(relative);
}
