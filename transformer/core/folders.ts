// Searches on disk. They pass over `node_modules` and hidden folders, and give up where a folder holds very much.
import fs from "node:fs";
import path from "node:path";
import { cached } from "./cached.ts";
import { realPath } from "./real-path.ts";

const MOST_ENTRIES = 10_000;

/** Gives whether it saw every entry. `visit` returns `true` to stop. */
export function visitEntries(top: string, visit: (file: string, entry: fs.Dirent) => boolean): boolean {
  const folders = [top];
  let seen = 0;
  try {
    for (const folder of folders) {
      for (const entry of fs.readdirSync(folder, { withFileTypes: true })) {
        if (entry.name === "node_modules") continue;
        const file = path.join(folder, entry.name);
        if (++seen > MOST_ENTRIES || visit(file, entry)) return false;
        if (entry.isDirectory() && !entry.name.startsWith(".")) folders.push(file);
      }
    }
    return true;
  } catch {
    return false; // A folder cannot be read, or `top` is a file.
  }
}

/** `transform` checks its options afresh for each file, so a folder is searched once in a process. */
const linksIn = cached((folder: string) => {
  const links: { link: string; target: string }[] = [];
  visitEntries(folder, (link, entry) => {
    if (entry.isSymbolicLink()) links.push({ link, target: realPath(link) });
    return false;
  });
  return links;
});

/** The paths by which the symbolic links in `folder` lead to a file. */
export function pathsThroughLinks(folder: string, file: string): string[] {
  const leading = linksIn(folder).filter(({ target }) => (file + path.sep).startsWith(target + path.sep));
  return leading.map(({ link, target }) => link + file.slice(target.length));
}
