// Times what `require` loads, where Node's hooks do not reach: on older releases, and under another compiler.
import fs from "node:fs";
import Module from "node:module";
import path from "node:path";
import { isModuleNamespaceObject } from "node:util/types";
import { RUNTIME } from "../../core/settings.ts";
import { OWN_RUNTIME, ownFile } from "../own-package.ts";
import { expectUnhookedFiles } from "./audit.ts";
import { hooksSeeRequire } from "./hook-chain.ts";
import { OWN_RUNTIME_URL } from "./settings.ts";
import { timeLoadedSource, timeSource } from "./time-file.ts";
import { joinTsNode, tsNodeChecks } from "./ts-node.ts";

/** The parts of the CommonJS loader that every `require` hook is built on. */
const loader = Module as unknown as {
  _extensions: Record<string, unknown>;
  _resolveFilename(request: string, ...rest: unknown[]): string;
  prototype: {
    exports: unknown;
    load(file: string): unknown;
    _compile(text: string, file: string, format?: string): unknown;
  };
};

const REQUIRES_VM = /require\(["'](?:node:)?vm["']\)/;

const firstHandler = loader._extensions[".js"];

export function hasOtherCompiler(): boolean {
  return loader._extensions[".js"] !== firstHandler || ".ts" in loader._extensions;
}

/** Makes reads of one file give its timed text. Returns the function that ends this. */
function interceptReads(file: string): () => void {
  const { readFileSync } = fs;
  function readTimed(...args: Parameters<typeof readFileSync>): string | Buffer {
    const text = readFileSync(...args);
    return (args[0] === file && typeof text === "string" && timeSource(file, text)) || text;
  }
  fs.readFileSync = readTimed as typeof readFileSync;
  return () => {
    if (fs.readFileSync === readTimed) fs.readFileSync = readFileSync;
  };
}

let isPatched = false;

export function patchCommonJs(): void {
  if (isPatched) return;
  isPatched = true;
  const { _resolveFilename } = loader;
  const { load, _compile } = loader.prototype;
  const intercepted = new WeakMap<object, () => void>();

  // A compiler such as tsx reads the file by itself and drops its comments, so that read is the only chance.
  loader.prototype.load = function (file) {
    if (hasOtherCompiler() && !tsNodeChecks(file)) intercepted.set(this, interceptReads(file));
    try {
      return load.call(this, file);
    } finally {
      intercepted.get(this)?.();
    }
  };

  loader.prototype._compile = function (text, file, format) {
    intercepted.get(this)?.(); // Before the file's own code runs.
    if (REQUIRES_VM.test(text)) expectUnhookedFiles();
    const result = _compile.call(this, timeLoadedSource(file, () => text, format) ?? text, file, format);
    const isModule = format === "module" || isModuleNamespaceObject(this.exports);
    if (isModule && !hooksSeeRequire() && !file.startsWith(ownFile(path.sep))) expectUnhookedFiles();
    return result;
  };

  loader._resolveFilename = function (request, ...rest) {
    try {
      const file = _resolveFilename.call(this, request, ...rest);
      joinTsNode(file);
      return file;
    } catch (error) {
      // Another compiler may have turned our `import` into a `require`.
      if (request === RUNTIME || request === OWN_RUNTIME_URL) return OWN_RUNTIME;
      throw error;
    }
  };
}
