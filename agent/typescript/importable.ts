// The source that Node gets for compiled CommonJS that is imported.
//
// Node gives CommonJS that comes from a hook a `require` with no cache and no extensions. So the first statement hands
// the module to the real loader, and the rest serves only for Node to find the names of the exports.

import path from "node:path";
import { type Exports, parse } from "cjs-module-lexer";
import convert from "convert-source-map";
import { orUndefined } from "../../transformer/core/or-undefined.ts";
import { aliasFor, compiledFor } from "./compiled.ts";
import { sourceFor } from "./resolve.ts";

const BY_REAL_LOADER = "return arguments[2].load(arguments[3]);";

/** With the lexer that Node uses. As for Node, code that the lexer cannot read has no named exports. */
function lex(code: string): Exports {
  return orUndefined(() => parse(code)) ?? { exports: [], reexports: [] };
}

/** Node follows `export *` by reading the files, and cannot read TypeScript. */
function reexports(code: string, file: string, seen: Set<string>): string[] {
  return lex(code).reexports.flatMap((specifier) => {
    const target = specifier.startsWith(".") ? path.resolve(path.dirname(file), specifier) : undefined;
    const source = target ? (sourceFor(target, file) ?? target) : aliasFor(specifier, file);
    if (source && seen.has(source)) return [];
    const compiled = source && compiledFor(source);
    if (!compiled) return `__exportStar(require(${JSON.stringify(source ?? specifier)}), exports);`;
    seen.add(source);
    const names = lex(compiled.code).exports;
    return [...names.map((name) => `exports[${JSON.stringify(name)}] = 0;`), ...reexports(compiled.code, source, seen)];
  });
}

export function importable(code: string, file: string): string {
  const own = convert.removeMapFileComments(code).replace(/^#!/, "//");
  return [BY_REAL_LOADER, own, ...reexports(code, file, new Set([file]))].join("\n");
}
