// Times what `require` loads, where Node's hooks do not reach: on older releases, and under another compiler.
import fs from "node:fs";
import Module from "node:module";
import { OWN_RUNTIME, RUNTIME } from "./runtime.ts";
import { timeLoadedSource, timeSource } from "./time-file.ts";

/** The parts of the CommonJS loader that every `require` hook is built on. */
const loader = Module as unknown as {
  _extensions: Record<string, unknown>;
  _resolveFilename(request: string, ...rest: unknown[]): string;
  prototype: {
    load(file: string): unknown;
    _compile(text: string, file: string, format?: string): unknown;
  };
};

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
    return _compile.call(this, timeLoadedSource(file, () => text, format) ?? text, file, format);
  };

  loader._resolveFilename = function (request, ...rest) {
    try {
      return _resolveFilename.call(this, request, ...rest);
    } catch (error) {
      if (request === RUNTIME) return OWN_RUNTIME;
      throw error;
    }
  };
}
