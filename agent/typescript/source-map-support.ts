// The package source-map-support looks for a file's map on disk, where a compiled source has none.
import { findSourceMap } from "node:module";

interface Options {
  retrieveSourceMap?(file: string): object | null;
}

function ownMap(file: string): object | null {
  const map = findSourceMap(file)?.payload;
  return map ? { url: file, map } : null;
}

/** Takes each JavaScript module once it has been loaded. */
export function joinSourceMapSupport(file: string, loaded: unknown): void {
  if (!/[\\/]source-map-support[\\/]source-map-support\.js$/.test(file)) return;
  const exports = loaded as { install(options?: Options): void };
  const { install } = exports;
  exports.install = (options) =>
    install({ ...options, retrieveSourceMap: (source) => options?.retrieveSourceMap?.(source) ?? ownMap(source) });
}
