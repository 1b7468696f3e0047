// One entry of `include` or `exclude`.
import fs from "node:fs";
import path from "node:path";
import picomatch from "picomatch";
import { pathsThroughLinks, visitEntries } from "./folders.ts";
import { leadsOutside, realPath, relativePath } from "./real-path.ts";

export interface Glob {
  /** As the user wrote it, less any `!`. */
  text: string;
  /** Takes an absolute path. As in a tsconfig, a folder stands for all that is in it. */
  matches(file: string): boolean;
  /** By way of a symbolic link in its folder. Most hosts give only a file's real path. */
  matchesByLink(file: string): boolean;
  /** It starts with a plain name that is not on disk. */
  isDangling: boolean;
  /** It says yes where the search gives up, or would pass over what the glob names. */
  matchesOnDisk(): boolean;
}

const GROUP = /(?<![!@+?*])\(([^()|]*)\)/g;

/** Parentheses and brackets are glob syntax, and are also in the names of Next.js's and SvelteKit's routes. */
function readingsOf(glob: string): string[] {
  const withPlainGroups = glob.replace(GROUP, "\\($1\\)");
  return [glob, withPlainGroups, withPlainGroups.replace(/[[\]]/g, "\\$&")];
}

/** The leading part that is on disk is taken as a path, so it may hold any character and any symbolic link. */
export function compileGlob(glob: string, root: string): Glob {
  const normal = glob.replaceAll("\\", "/");
  const { root: drive } = path.parse(normal);
  const steps = normal.slice(drive.length).split("/").filter(Boolean);
  let base = drive ? path.resolve(drive) : root;
  while (steps.length > 0 && fs.existsSync(path.join(base, steps[0]))) base = path.join(base, steps.shift() as string);
  while (steps[0] === "." || steps[0] === "..") base = path.join(base, steps.shift() as string);

  const bases = [...new Set([base, realPath(base)])];
  const rest = steps.join("/");
  const patterns = readingsOf(rest).flatMap((reading) => [reading, `${reading}/**`]);
  const matchesRest = rest ? picomatch(patterns, { dot: true }) : (relative: string) => !leadsOutside(relative);
  // `**` does not match `..`, so a glob that starts with it is tried on the whole path of a file outside the root.
  const matchesWhole = (file: string): boolean =>
    normal.startsWith("**") &&
    bases.every((each) => leadsOutside(relativePath(each, file))) &&
    matchesRest(file.replaceAll("\\", "/"));
  const matches = (file: string): boolean =>
    bases.some((each) => matchesRest(relativePath(each, file))) || matchesWhole(file);
  return {
    text: glob,
    matches,
    matchesByLink: (file) => pathsThroughLinks(base, file).some(matches),
    matchesOnDisk: () => !rest || /node_modules|(?:^|\/)\./.test(rest) || !visitEntries(base, matches),
    isDangling: /^[^*?{([]+$/.test(steps[0] ?? ""),
  };
}
