import { createRequire } from "node:module";
import path from "node:path";

export const INSTALL_ADVICE = "run `npm install --save-dev tsx`, or install TypeScript 5, 6, or 7.1 or later";

/** The path of the package.json of a package that the file sees, or else the current folder. */
export function findPackage(name: string, file: string): string | undefined {
  try {
    return createRequire(file).resolve(`${name}/package.json`, { paths: [path.dirname(file), process.cwd()] });
  } catch {
    return undefined;
  }
}

/** A TypeScript that can compile one file at a time, which 7.0 cannot. */
export function findTypeScript(file: string): { manifest: string; isNative: boolean } | undefined {
  const manifest = findPackage("typescript", file);
  if (!manifest) return undefined;
  const [major, minor] = createRequire(manifest)(manifest).version.split(".").map(Number);
  return major < 5 || (major === 7 && minor === 0) ? undefined : { manifest, isNative: major >= 7 };
}
