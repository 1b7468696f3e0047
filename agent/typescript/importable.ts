// The source that Node gets for compiled CommonJS that is imported.
//
// Node gives CommonJS that comes from a hook a `require` with no cache and no extensions. So the first statement hands
// the module to the real loader, and the rest serves only for Node to find the names of the exports.

import { createRequire } from "node:module";
import { parse } from "cjs-module-lexer";
import { orUndefined } from "../../transformer/core/or-undefined.ts";
import { compiledFor } from "./compiled.ts";
import { resolveRequire } from "./resolve.ts";

const BY_REAL_LOADER = "return arguments[2].load(arguments[3]);";

/** With the lexer that Node uses. Node would follow `export *` by reading the files, and cannot read TypeScript. */
function exportsOf(code: string, file: string, seen: Set<string>): string[] {
  const { exports = [], reexports = [] } = orUndefined(() => parse(code)) ?? {};
  const inherited = reexports.flatMap((specifier) => {
    const source = orUndefined(() => resolveRequire(specifier, file, createRequire(file).resolve));
    if (!source || seen.has(source)) return [];
    const compiled = compiledFor(source);
    return compiled
      ? exportsOf(compiled.code, source, seen.add(source))
      : `__exportStar(require(${JSON.stringify(source)}), exports);`;
  });
  return [...exports.map((name) => `exports[${JSON.stringify(name)}] = 0;`), ...inherited];
}

export function importable(code: string, file: string): string {
  return [BY_REAL_LOADER, ...exportsOf(code, file, new Set([file]))].join("\n");
}
