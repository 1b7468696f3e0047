// What happens to one file as Node loads it.

import fs from "node:fs";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { asOwnWork } from "../../../runtime/api/agent.ts";
import { TimedError } from "../../core/errors.ts";
import { orUndefined } from "../../core/or-undefined.ts";
import { exists } from "../../core/project.ts";
import { SCRIPT } from "../../text/language.ts";
import { ownFile } from "../own-package.ts";
import { instrumenter } from "./instrumenter.ts";
import { settings } from "./settings.ts";
import { whyTooLarge } from "./size-limit.ts";
import { warnUntimed } from "./warn.ts";

const COMPILED_FIRST =
  "another loader compiled it first. Put ts-timed first: node --import ts-timed/register --import tsx";

const withoutMark = (text: string): string => text.replace(/^\uFEFF/, "");

export function isInScope(file: string): boolean {
  // Node compiles code of its own under a name that is no file, such as `[worker eval]-wrapper`.
  const isScript = SCRIPT.test(file) || (path.extname(file) === "" && exists(file));
  return isScript && settings.includes(file) && !file.startsWith(ownFile(path.sep));
}

/** A file's text as it is on disk, if it is there. */
export function readSaved(file: string): string | undefined {
  return orUndefined(() => withoutMark(fs.readFileSync(file, "utf8")));
}

export function isTimed(text: string): boolean {
  return text.includes("timedSite");
}

export function needsTiming(file: string, text: string): boolean {
  const { languageOf, wouldBeTimed } = instrumenter();
  return !whyTooLarge(file, text) && wouldBeTimed(text, file, settings, languageOf(file));
}

function timeText(file: string, text: string, format?: string | null): string | undefined {
  if (!settings.wants(file, text)) return undefined;
  const tooLarge = whyTooLarge(file, text);
  if (tooLarge) return void warnUntimed(file, tooLarge);
  const { inlineMapComment, throughOwnMap, transformText } = instrumenter();
  // What Node takes for CommonJS may have imports for a later compiler to deal with.
  const clues = format?.startsWith("module") ? ({ known: "module" } as const) : ({ fallback: "commonjs" } as const);
  // If this is a syntax error, Node's own report follows.
  const onUnreadable = ({ problems: [{ line, message }] }: TimedError): void =>
    warnUntimed(file, `line ${line}: ${message}`);
  try {
    const result = transformText(text, file, settings, { ...clues, onUnreadable });
    if (!result) return undefined;
    return result.code + inlineMapComment(throughOwnMap(result.map, file), (source) => pathToFileURL(source).href);
  } catch (error) {
    if (!(error instanceof TimedError)) warnUntimed(file, String(error));
    else if (error.isSyntaxError) onUnreadable(error);
    else throw error;
    return undefined;
  }
}

/** Gives `undefined` to leave the source as it is, and throws for a bad tag. `format` is Node's, if it has one yet. */
export function timeSource(file: string, source: string, format?: string | null): string | undefined {
  return asOwnWork(() => (isInScope(file) ? timeText(file, withoutMark(source), format) : undefined));
}

/** The same for a source that other loaders may have had first. Its tags and line numbers would not be the user's. */
export function timeLoadedSource(file: string, read: () => string, format?: string | null): string | undefined {
  return asOwnWork(() => {
    if (!isInScope(file)) return undefined;
    const text = withoutMark(read());
    const saved = readSaved(file) ?? text;
    if (text === saved) return timeText(file, text, format);
    if (!isTimed(text) && needsTiming(file, saved)) warnUntimed(file, COMPILED_FIRST);
    return undefined;
  });
}
