// From a function as V8's sampler knows it, to its name, its place in the project and its package.

import type { Runtime } from "node:inspector";
import type { Place } from "../../runtime/model/types.ts";
import { isHelperName } from "../../transformer/core/identifiers.ts";
import { ANONYMOUS, withoutDataKeys } from "../../transformer/core/names.ts";
import { packageOf } from "../../transformer/core/package-of.ts";
import { OWN_PACKAGE } from "./frames.ts";
import type { Positions } from "./positions.ts";
import type { Code } from "./samples.ts";
import type { Script } from "./scripts.ts";

export const TOP_LEVEL = "(top level)";
/** WebAssembly, and the modules that webpack's development builds evaluate. */
const BUILT_WITHOUT_FILE = /^(?:wasm|webpack(?:-internal)?):/;
const BUILT_IN_SCRIPT_ID = "0";
/** Where a thread talks to Node's hooks thread. */
const HOOKS_TRAFFIC = /^node:internal\/modules\/esm\/hooks$/;

function nameOf({ functionName, scriptId, url, lineNumber, columnNumber }: Runtime.CallFrame, script: Script): string {
  // A pattern may have been made from the program's data, and so may the code of `eval`, `node -e` or a `data:` URL.
  if (functionName.startsWith("RegExp: ")) return "(regular expression)";
  if (functionName === "") return lineNumber === 0 && columnNumber === 0 ? TOP_LEVEL : ANONYMOUS;
  if (script.file) return withoutDataKeys(functionName);
  const isNamedByBuild =
    scriptId === BUILT_IN_SCRIPT_ID || BUILT_WITHOUT_FILE.test(url) || script.package === OWN_PACKAGE;
  return isNamedByBuild ? functionName : "(evaluated code)";
}

function placeIn(script: Script, callFrame: Runtime.CallFrame): Place {
  const { file } = script;
  const place = { name: nameOf(callFrame, script), file, line: file ? Math.max(0, callFrame.lineNumber + 1) : 0 };
  const map = place.line > 0 ? script.map?.() : undefined;
  const only = place.name === TOP_LEVEL && map?.onlyFile();
  if (only && only !== file) return { ...place, source: { file: only, line: 1 } };
  const found = place.name !== TOP_LEVEL && map?.functionAt(place.line, callFrame.columnNumber + 1, place.name);
  if (!found) return place;
  const { source, renamed: { name, context } = { name: place.name } } = found;
  return {
    ...place,
    name,
    ...(context && { context }),
    ...(source.file === file ? { line: source.line } : { source }),
  };
}

/** It remembers its answers, so make one for each batch of samples. */
export function describer(
  positions: Positions,
  scriptOf: (url: string) => Script,
  hasOwnHooksThread: boolean,
): (callFrame: Runtime.CallFrame) => Code {
  const known = new Map<string, Code>();
  function describe(callFrame: Runtime.CallFrame): Code {
    const { functionName, url, lineNumber, columnNumber } = callFrame;
    const script = scriptOf(url);
    if (isHelperName(functionName)) return { name: functionName, file: "", line: 0, package: OWN_PACKAGE };
    const isTopLevel = nameOf(callFrame, script) === TOP_LEVEL;
    const timed = isTopLevel ? undefined : positions.find(script.name, lineNumber + 1, columnNumber + 1);
    const place = timed ?? placeIn(script, callFrame);
    const isOwnWork = hasOwnHooksThread && HOOKS_TRAFFIC.test(url);
    const bundled = place.source && packageOf(place.source.file);
    return { ...place, package: bundled ?? script.package, isWasm: url.startsWith("wasm:"), isOwnWork };
  }
  return (callFrame) => {
    const key = `${callFrame.scriptId} ${callFrame.lineNumber} ${callFrame.columnNumber} ${callFrame.functionName}`;
    const code = known.get(key) ?? describe(callFrame);
    known.set(key, code);
    return code;
  };
}
