import path from "node:path";
import { fileURLToPath } from "node:url";
import { outsideName } from "../core/file-names.ts";
import { exists, packageAround } from "../core/project.ts";

/** What a bundler puts before a path from the folder of the build, as in `webpack://app/./main.ts`. */
const BUNDLER_PREFIX = /^(?:webpack|turbopack):\/\/(?:@[^/]+\/)?[^/]*\/(?:\[project\]\/)?/;

/**
 * Names one of the sources of the file `compiled`. One that is no file may be a URL with a password, or the code itself.
 * A bundler's name is kept only for a file of the package, since resolving has dropped each `..` that led out of it.
 */
export function sourceName(url: string, compiled: string, recordedName: (file: string) => string): string {
  if (url.startsWith("file:")) return recordedName(fileURLToPath(url));
  const name = url.replace(/[?#].*/s, "");
  const home = BUNDLER_PREFIX.test(name) && (packageAround(path.dirname(compiled))?.folder ?? process.cwd());
  if (home && exists(home, name.replace(BUNDLER_PREFIX, ""))) return name;
  const pathname = URL.canParse(url) ? new URL(url).pathname.replaceAll("\\", "/") : "";
  return pathname.startsWith("/") ? outsideName(pathname) : "(outside)";
}
