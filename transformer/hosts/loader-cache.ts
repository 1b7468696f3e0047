// A cache on disk does not run a loader for a file that has not changed, so it would miss a change of TIMED_BUILD, of
// the options or of this package. The plugin sees to that by itself.
import { ownFile } from "./own-package.ts";

interface Compilation {
  valueCacheVersions?: Map<string, unknown>;
}

/** As much of webpack's `LoaderContext` as is used here. */
export interface CacheContext {
  _compiler?: {
    options: { cache?: { type?: string }; experiments?: { cache?: { type?: string } } };
    hooks: { compilation: { tap(name: string, callback: (compilation: Compilation) => void): void } };
  };
  _compilation?: Compilation;
  _module?: { buildInfo?: { valueDependencies?: Map<string, unknown> } };
  cacheable(flag: boolean): void;
  addDependency?(file: string): void;
}

const namesByCompiler = new WeakMap<object, Set<string>>();

/**
 * webpack rebuilds a module until this build has set the value that it depends on. So a few files go through the
 * loader in each build, and if the key is still the same, the rest come from the cache.
 */
function dependOnValue({ _compiler, _compilation, _module }: Required<CacheContext>, name: string): void {
  const declare = ({ valueCacheVersions }: Compilation): void => void valueCacheVersions?.set(name, name);
  const buildInfo = _module.buildInfo ?? {};
  buildInfo.valueDependencies = (buildInfo.valueDependencies ?? new Map()).set(name, name);
  declare(_compilation);
  const names = namesByCompiler.get(_compiler) ?? new Set();
  if (!names.has(name)) _compiler.hooks.compilation.tap("ts-timed", declare);
  namesByCompiler.set(_compiler, names.add(name));
}

/** `key` holds all that the output depends on. `mayBeTimed` is whether the file would be with TIMED_BUILD on. */
export function guardCache(context: CacheContext, key: string, mayBeTimed: boolean): void {
  if (!context._compiler) {
    // Turbopack notes a loader's options and the variables that it reads, but not its code.
    for (const name of ["../package.json", "loader.cjs"]) context.addDependency?.(ownFile(name));
    return;
  }
  // Rspack's persistent cache takes no such value, so a file that may be timed is never cached. A file that was cached
  // before `auto` was turned on stays untimed until that cache is cleared.
  const { cache, experiments } = context._compiler.options ?? {};
  if (cache?.type === "filesystem" && context._compilation?.valueCacheVersions)
    dependOnValue(context as Required<CacheContext>, `ts-timed ${key}`);
  else if (mayBeTimed && [cache?.type, experiments?.cache?.type].includes("persistent")) context.cacheable(false);
}
