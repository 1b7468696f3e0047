// From a function as V8's sampler knows it, to its name, its place in the project and its package.

import type { Runtime } from "node:inspector";
import type { SourceMap, SourceMapping } from "node:module";
import path from "node:path";
import type { Location, Place } from "../../runtime/model/types.ts";
import { cached } from "../../transformer/core/cached.ts";
import { isHelperName } from "../../transformer/core/identifiers.ts";
import { ANONYMOUS, withoutDataKeys } from "../../transformer/core/names.ts";
import { exists } from "../../transformer/core/project.ts";
import type { Settings } from "../../transformer/core/settings.ts";
import { ownFile } from "../../transformer/hosts/own-package.ts";
import { sourceName } from "../../transformer/hosts/source-name.ts";
import { NODE_PACKAGE, OWN_PACKAGE } from "./frames.ts";
import { packageOf } from "./package-of.ts";
import { type Positions, scriptName } from "./positions.ts";
import type { Code } from "./samples.ts";

/** How files are named, which depends on the folder that the command was started in. */
export type Naming = Pick<Settings, "recordedName" | "pathFromRoot">;

const OWN_FOLDER = ownFile("/");
const isOwnScript = (name: string): boolean => name.startsWith(OWN_FOLDER);

const TOP_LEVEL = "(top level)";

interface Script {
  name: string;
  file: string;
  package?: string | null;
  /** A file of the project, which a compiler or a build may have changed. */
  map?: SourceMap;
}

/** Code with no file, as from `eval`, counts as a built-in does. A `data:` URL is the code itself, and is not kept. */
function scriptAt(url: string, map: SourceMap | undefined, naming: Naming): Script {
  const name = scriptName(url);
  if (name.startsWith("node:")) return { name, file: name, package: NODE_PACKAGE };
  if (!path.isAbsolute(name)) return { name, file: "" };
  if (isOwnScript(name)) return { name, file: "", package: OWN_PACKAGE };
  const file = naming.recordedName(name);
  const owner = packageOf(naming.pathFromRoot(name));
  if (owner !== null) return { name, file, package: owner };
  // Evaluated code can give itself any path.
  return exists(name) ? { name, file, package: null, map } : { name, file: "", package: null };
}

/** WebAssembly, and the modules that webpack's development builds evaluate. */
const BUILT_WITHOUT_FILE = /^(?:wasm|webpack(?:-internal)?):/;
const BUILT_IN_SCRIPT_ID = "0";

function nameOf(
  { functionName, scriptId, url, lineNumber, columnNumber }: Runtime.CallFrame,
  { file }: Script,
): string {
  // A pattern may have been made from the program's data, and so may the code of `eval`, `node -e` or a `data:` URL.
  if (functionName.startsWith("RegExp: ")) return "(regular expression)";
  if (functionName === "") return lineNumber === 0 && columnNumber === 0 ? TOP_LEVEL : ANONYMOUS;
  if (file) return withoutDataKeys(functionName);
  const isNamedByBuild =
    scriptId === BUILT_IN_SCRIPT_ID || BUILT_WITHOUT_FILE.test(url) || isOwnScript(scriptName(url));
  return isNamedByBuild ? functionName : "(evaluated code)";
}

/** Top-level code has no position, and belongs to a source only if the map has no other. */
function originOf(map: SourceMap, { lineNumber, columnNumber }: Runtime.CallFrame): Location | undefined {
  const { sources } = map.payload;
  if (lineNumber + columnNumber <= 0) return sources?.length === 1 ? { file: sources[0], line: 1 } : undefined;
  const { originalSource, originalLine = 0 }: Partial<SourceMapping> = map.findEntry(lineNumber, columnNumber);
  return originalSource === undefined ? undefined : { file: originalSource, line: originalLine + 1 };
}

function placeIn(script: Script, callFrame: Runtime.CallFrame, naming: Naming): Place {
  const { file, map } = script;
  const place = { name: nameOf(callFrame, script), file, line: file ? Math.max(0, callFrame.lineNumber + 1) : 0 };
  const origin = map && originOf(map, callFrame);
  if (!origin) return place;
  const source = { ...origin, file: sourceName(origin.file, script.name, naming.recordedName) };
  return source.file === file ? { ...place, line: source.line } : { ...place, source };
}

/** It remembers its answers, so make one for each batch of samples. */
export function describer(
  positions: Positions,
  maps: Map<string, SourceMap>,
  naming: Naming,
): (callFrame: Runtime.CallFrame) => Code {
  const scriptOf = cached((url: string) => scriptAt(url, maps.get(url), naming));
  const known = new Map<string, Code>();
  function describe(callFrame: Runtime.CallFrame): Code {
    const { url, lineNumber, columnNumber } = callFrame;
    const script = scriptOf(url);
    if (isHelperName(callFrame.functionName))
      return { name: callFrame.functionName, file: "", line: 0, package: OWN_PACKAGE };
    const isTopLevel = nameOf(callFrame, script) === TOP_LEVEL;
    const timed = isTopLevel ? undefined : positions.find(script.name, lineNumber + 1, columnNumber + 1);
    return { ...(timed ?? placeIn(script, callFrame, naming)), package: script.package };
  }
  return (callFrame) => {
    const key = `${callFrame.scriptId} ${callFrame.lineNumber} ${callFrame.columnNumber} ${callFrame.functionName}`;
    const code = known.get(key) ?? describe(callFrame);
    known.set(key, code);
    return code;
  };
}
