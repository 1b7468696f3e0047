// Node 20 to 26. Module hooks do not say when a CommonJS file has run. The channel `module.require` of Node 22 does, but
// adds frames to stack traces, and misses a file that is imported.
import Module from "node:module";
import { onNextWrite, onRead } from "./accessors.ts";

export interface Loaded {
  /** The file's path, or `.` for the entry file. */
  id: string;
  loaded: boolean;
  exports: unknown;
}

const loader = Module as unknown as { _cache: Record<string, Loaded | undefined> };

/** Calls `onStart` before a file is read. If that gives a function, it is called when the file has run without an error. */
export function watchLoads(onStart: (module: Loaded) => (() => void) | undefined): void {
  onRead<Loaded>(Module.prototype, "load", (module) => {
    const onEnd = module.loaded === false && onStart(module);
    if (onEnd) onNextWrite(module, "loaded", onEnd);
  });
}

export function loadedModules(): Loaded[] {
  return Object.values(loader._cache).filter((module) => module?.loaded) as Loaded[];
}

/** Node takes a file that has thrown out of its cache. */
export function hasFailed(module: Loaded): boolean {
  return loader._cache[module.id] !== module;
}
