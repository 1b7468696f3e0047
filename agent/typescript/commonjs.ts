// Has `require` load TypeScript.
import { parse } from "es-module-lexer/js";
import { hookResolving } from "../../node-patches/commonjs-resolve.ts";
import { hookExtensions } from "../../node-patches/require-extensions.ts";
import { hooksSeeRequire } from "../../transformer/hosts/node/hook-chain.ts";
import { compiledFor } from "./compiled.ts";
import { resolveRequire } from "./resolve.ts";
import { joinSourceMapSupport } from "./source-map-support.ts";
import { SOURCE_EXTENSIONS } from "./sources.ts";
import type { Compiled } from "./store.ts";

function hasImports(code: string): boolean {
  return parse(code)[0].some(({ d: dynamicAt }) => dynamicAt === -1);
}

/**
 * An older Node asks no hook for the imports of an ES module that `require` loads. So that module is compiled again
 * as CommonJS, which fails for `.mts` and `import.meta`.
 */
function requirable(file: string, isMain: boolean): Compiled | undefined {
  const compiled = compiledFor(file);
  const lacksHooks = compiled?.format === "module" && !isMain && !hooksSeeRequire();
  return lacksHooks && hasImports(compiled.code) ? compiledFor(file, true) : compiled;
}

export function patchRequire(): void {
  hookExtensions([".js", ...SOURCE_EXTENSIONS], { compile: requirable, afterJavaScript: joinSourceMapSupport });
  hookResolving(resolveRequire);
}
