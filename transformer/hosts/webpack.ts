// The plugin for webpack and Rspack: one rule, which puts the loader ahead of all others.
import { createHash } from "node:crypto";
import { createRequire } from "node:module";
import type { PluginOptions } from "../core/plugin-options.ts";
import { resolveSettings } from "../core/settings.ts";
import { COMPONENT, SCRIPT } from "./source.ts";
import { addTransformer } from "./ts-loader.ts";

/** As much of webpack's `Compiler` as is used here. */
interface Compiler {
  context: string;
  options: { module: { rules: unknown[] } };
}

function addRule(compiler: Compiler, options: PluginOptions): void {
  const settings = resolveSettings(options, compiler.context);
  if (!settings.enabled) return;
  const { module } = compiler.options;
  module.rules = (addTransformer(module.rules, compiler.context, settings) as unknown[]).concat({
    enforce: "pre",
    test: [SCRIPT, COMPONENT],
    include: settings.includes,
    use: {
      loader: createRequire(import.meta.url).resolve("ts-timed/loader"),
      options,
      // The cache on disk knows a loader's options only by this name.
      ident: `ts-timed-${createHash("sha256").update(JSON.stringify(options)).digest("hex").slice(0, 16)}`,
    },
  });
}

export function webpackPlugin(options: PluginOptions = {}): { apply(compiler: object): void } {
  resolveSettings(options); // A bad option fails at once.
  return { apply: (compiler) => addRule(compiler as Compiler, options) };
}
