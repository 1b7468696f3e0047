// Looks up the user's files and packages.
import fs from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import * as resolve from "empathic/resolve";

export function isFile(file: string): boolean {
  return fs.existsSync(file) && fs.statSync(file).isFile();
}

export function isSameFile(one: string, other: string): boolean {
  return isFile(one) && isFile(other) && fs.realpathSync(one) === fs.realpathSync(other);
}

/** The tsconfig that `-p` or a reference names, by its file or its folder. */
export const configAt = (place: string): string => path.resolve(place, isFile(place) ? "" : "tsconfig.json");

/** The path of the package.json of a package that `folder` sees, or else the current folder. */
export function findPackage(name: string, folder: string): string | undefined {
  return resolve.from(folder, `${name}/package.json`, true) ?? resolve.cwd(`${name}/package.json`, true);
}

export interface InstalledTypeScript {
  manifest: string;
  version: string;
  isNative: boolean;
  /** Why it cannot be used, as in "is too old". */
  problem: string | undefined;
}

export function findTypeScript(folder: string): InstalledTypeScript | undefined {
  const manifest = findPackage("typescript", folder);
  if (!manifest) return undefined;
  const { version } = createRequire(manifest)(manifest);
  const [major, minor] = version.split(".").map(Number);
  const problem = major < 5 ? "is too old" : major === 7 && minor === 0 ? "has no API that emits code" : undefined;
  return { manifest, version, isNative: major >= 7, problem };
}
