// From an entry of a source map's `sources` to the file that it stands for, and the name that reports give it.
import fs from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";
import * as walk from "empathic/walk";
import { outsideName } from "../core/file-names.ts";
import { orUndefined } from "../core/or-undefined.ts";
import { exists, packageAround } from "../core/project.ts";
import { readSource } from "./read-source.ts";

/** What a bundler puts before a path from the folder of the build, as in `webpack://app/./main.ts`. */
const BUNDLER_PREFIX = /^(?:webpack|turbopack):\/\/(?:@[^/]+\/)?[^/]*\/(?:\[project\]\/)?/;
/** What a bundler lists as a source, and has written itself. */
const BUNDLER_CODE = /^(?:webpack\/|external |ignored\||\[turbopack\])/;

export interface SourceEntry {
  /** As the map has it, and resolved against the map's own URL. */
  written: string;
  url: string;
  content: string | undefined;
}

export interface MapSource {
  name: string;
  /** Absent for a source that is no file of this machine. */
  file?: string;
  /** The text that was compiled, if that is known. */
  text(): string | undefined;
}

/** tsc writes a file's name into a map as it is, and does not escape `%`, `#` or `?`. */
export function fileAt(url: string): string | undefined {
  const valid = url.replace(/%(?![\da-f]{2})/gi, "%25");
  const [asUrl, asName] = [valid, valid.replace(/[#?]/g, encodeURIComponent)].map((each) =>
    orUndefined(() => fileURLToPath(each)),
  );
  return asName !== asUrl && asName && exists(asName) ? asName : asUrl;
}

/** With a `sourceRoot` such as `/`, a source's path is from the project's `rootDir`. Only its text can confirm a file. */
function fileWithText(given: string, home: string, content: string | undefined): string | undefined {
  const places =
    content === undefined
      ? []
      : walk.up(home).flatMap((folder) => [path.join(folder, given), path.join(folder, "src", given)]);
  return places.find((place) => orUndefined(() => readSource(place)) === content);
}

function fileOf({ written, url, content }: SourceEntry, compiled: string): string | undefined {
  const named = fileAt(url);
  if (named && exists(named)) return named;
  const home = packageAround(path.dirname(compiled))?.folder ?? process.cwd();
  if (named) return (written.startsWith("/") && fileWithText(written, home, content)) || named;
  if (!BUNDLER_PREFIX.test(written)) return undefined;
  const given = written.replace(BUNDLER_PREFIX, "").replace(/[?#].*/s, "");
  const file = path.resolve(home, given);
  return exists(file) ? file : (fileWithText(given, home, content) ?? file);
}

/** A source that has been saved since it was compiled may have other lines than the map says. */
function readUnlessNewer(source: string, compiled: string): string | undefined {
  const stats = fs.statSync(source);
  return stats.isFile() && stats.mtimeMs <= fs.statSync(compiled).mtimeMs ? readSource(source) : undefined;
}

/** Gives nothing for a bundler's own code. A source that is no file may be a URL with a password, or the code itself. */
export function mapSource(
  entry: SourceEntry,
  compiled: string,
  recordedName: (file: string) => string,
): MapSource | undefined {
  const { written, url, content } = entry;
  if (BUNDLER_PREFIX.test(written) && BUNDLER_CODE.test(written.replace(BUNDLER_PREFIX, ""))) return undefined;
  const file = fileOf(entry, compiled);
  if (file)
    return {
      name: recordedName(file),
      file,
      text: () => content ?? orUndefined(() => readUnlessNewer(file, compiled)),
    };
  const pathname = URL.canParse(url) ? new URL(url).pathname.replaceAll("\\", "/") : "";
  return { name: pathname.startsWith("/") ? outsideName(pathname) : "(outside)", text: () => content };
}
