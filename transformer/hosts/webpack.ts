// `ts-timed/webpack` and `ts-timed/rspack`: one rule, which puts the loader ahead of all others.
// Its types name nothing of either bundler's, so that they hold whichever version is installed.
import fs from "node:fs";
import { cacheKey } from "../core/cache-key.ts";
import type { PluginOptions } from "../core/plugin-options.ts";
import { resolveSettings, type Settings } from "../core/settings.ts";
import { seemsTagged } from "../core/tags.ts";
import { COMPONENT } from "../text/component-blocks.ts";
import { SCRIPT } from "../text/language.ts";
import { ownFile } from "./own-package.ts";
import { addTransformer } from "./ts-loader.ts";
import { isCode, isCompiledAsIs, PLUGIN_IDENT, webpackSettings } from "./webpack-module.ts";

interface Module {
  type?: string;
  resource?: string;
  loaders?: { loader: string }[];
}

interface Compilation {
  errors: unknown[];
  warnings: unknown[];
  hooks: { finishModules: Hook<Iterable<Module>> };
}

interface Hook<Argument> {
  tap(name: string, callback: (argument: Argument) => void): void;
}

interface Cache {
  type?: string;
  version?: string;
}

/** As much of webpack's `Compiler` as is used here. */
interface Compiler {
  context: string;
  options: { name?: string; module: { rules: unknown[] }; cache?: Cache; experiments?: { cache?: Cache } };
  webpack: { WebpackError: new (message: string) => Error };
  hooks: { compilation: Hook<Compilation>; afterCompile: Hook<Compilation & { compiler: unknown }> };
}

/** A tagged script whose name the rule does not know, such as `a.es6`. */
function isOutOfReach(file: string, module: Module, settings: Settings): boolean {
  if (SCRIPT.test(file) || !settings.includes(file)) return false;
  const paths = (module.loaders ?? []).map(({ loader }) => loader);
  if (!isCode(module.type, paths) || !isCompiledAsIs(paths)) return false;
  return fs.existsSync(file) && seemsTagged(fs.readFileSync(file, "utf8"));
}

function warnAtEnd(compiler: Compiler, settings: Settings): void {
  let files: string[] = [];
  let warnings: string[] = [];
  // Child compilers, such as a worker's, come through here too.
  compiler.hooks.compilation.tap("ts-timed", ({ hooks }) =>
    hooks.finishModules.tap("ts-timed", (modules) => {
      for (const module of modules) {
        const file = module.resource?.replace(/\?.*/, "");
        if (!file) continue;
        files.push(file);
        if (isOutOfReach(file, module, settings))
          warnings.push(`${file}: @timed has no effect in this kind of file. Give its rule ts-timed/loader`);
      }
    }),
  );
  compiler.hooks.afterCompile.tap("ts-timed", (compilation) => {
    if (compilation.compiler !== compiler) return;
    // A compiler with a name is one of several, as in Next.js, and sees only a part of the project.
    const isWhole = !compiler.options.name && compilation.errors.length === 0;
    for (const warning of [...warnings, ...settings.includeWarnings(isWhole ? files : undefined)])
      compilation.warnings.push(new compiler.webpack.WebpackError(`ts-timed: ${warning}`));
    files = [];
    warnings = [];
  });
}

function apply(compiler: Compiler, options: PluginOptions): void {
  const settings = webpackSettings(options, compiler.context);
  if (!settings.enabled) return;
  const key = cacheKey(options);
  const { module, cache, experiments } = compiler.options;
  module.rules = (addTransformer(module.rules, compiler.context, settings) as unknown[]).concat({
    enforce: "pre",
    test: [SCRIPT, COMPONENT],
    include: settings.includes,
    // webpack's cache on disk knows a loader's options only by this name.
    use: { loader: ownFile("loader.cjs"), options, ident: PLUGIN_IDENT + key },
  });
  // Rspack's does not look at the rules at all. Version 1 has it among the experiments.
  for (const each of [cache, experiments?.cache])
    if (each?.type === "persistent") each.version = `${each.version ?? ""} ts-timed ${key}`;
  warnAtEnd(compiler, settings);
}

export default function timed(options: PluginOptions = {}): { apply(compiler: object): void } {
  resolveSettings(options); // A bad option fails at once.
  return { apply: (compiler) => apply(compiler as Compiler, options) };
}
