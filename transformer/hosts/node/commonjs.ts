// Times what `require` loads, where Node's hooks do not reach: on older releases, and under another compiler.
import fs from "node:fs";
import Module from "node:module";
import path from "node:path";
import { isModuleNamespaceObject } from "node:util/types";
import { RUNTIME } from "../../core/settings.ts";
import { OWN_RUNTIME, ownFile } from "../own-package.ts";
import { expectUnhookedFiles } from "./audit.ts";
import { OWN_RUNTIME_URL } from "./settings.ts";
import { timeLoadedSource, timeSource } from "./time-file.ts";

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

/** In earlier releases, a load hook of this kind takes `require.cache` from each CommonJS file that is imported. */
export function hasSoundSyncHooks(): boolean {
  const [major, minor, patch] = process.versions.node.split(".").map(Number);
  const since: Record<number, number> = { 22: 22_003, 24: 11_001, 25: 1_000 };
  return major > 25 || minor * 1000 + patch >= since[major];
}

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
    if (hasOtherCompiler()) intercepted.set(this, interceptReads(file));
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
    if (isModule && !hasSoundSyncHooks() && !file.startsWith(ownFile(path.sep))) expectUnhookedFiles();
    return result;
  };

  loader._resolveFilename = function (request, ...rest) {
    try {
      return _resolveFilename.call(this, request, ...rest);
    } catch (error) {
      // Another compiler may have turned our `import` into a `require`.
      if (request === RUNTIME || request === OWN_RUNTIME_URL) return OWN_RUNTIME;
      throw error;
    }
  };
}
