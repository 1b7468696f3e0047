// Has `require` load TypeScript.
import Module from "node:module";
import path from "node:path";
import { parse } from "es-module-lexer/js";
import { hooksSeeRequire } from "../../../transformer/hosts/node/hook-chain.ts";
import { aliasFor, compiledFor } from "./compiled.ts";
import { SOURCE_EXTENSIONS, sourceFor } from "./resolve.ts";
import { joinSourceMapSupport } from "./source-map-support.ts";
import type { Compiled } from "./store.ts";

interface Loading {
  id: string;
  exports: Parameters<typeof joinSourceMapSupport>[1];
  filename?: string;
  parent?: unknown;
  _compile(code: string, file: string, format: string): void;
}

const loader = Module as unknown as {
  _extensions: Record<string, (module: Loading, file: string) => void>;
  _resolveFilename(request: string, parent: Loading | undefined, ...rest: unknown[]): string;
};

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

/** With an `--import` flag, Node imports the entry file, and does not learn through `hooks.ts` that it is CommonJS. */
function markIfMain(module: Loading, file: string): void {
  if (process.mainModule || module.parent || loader._resolveFilename(process.argv[1], undefined) !== file) return;
  Object.assign(process, { mainModule: Object.assign(module, { id: "." }) });
}

export function patchRequire(): void {
  const loadScript = loader._extensions[".js"];
  for (const extension of [".js", ...SOURCE_EXTENSIONS]) {
    loader._extensions[extension] = (module, file) => {
      const compiled = requirable(file, module.id === ".");
      if (!compiled) {
        loadScript(module, file);
        joinSourceMapSupport(file, module.exports);
        return;
      }
      if (compiled.format === "commonjs" && process.argv[1]) markIfMain(module, file);
      module._compile(compiled.code, file, compiled.format);
    };
  }

  const { _resolveFilename } = loader;
  loader._resolveFilename = function (request, parent, ...rest) {
    const importer = parent?.filename ?? undefined;
    const isPath = /^\.\.?([\\/]|$)/.test(request) || path.isAbsolute(request);
    const target = path.resolve(path.dirname(importer ?? "."), request);
    const source = isPath ? sourceFor(target, importer) : aliasFor(request, importer);
    return _resolveFilename.call(this, source ?? request, parent, ...rest);
  };
}
