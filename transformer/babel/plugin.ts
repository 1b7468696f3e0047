import type { ConfigAPI, NodePath, PluginObj, PluginPass } from "@babel/core";
import type * as t from "@babel/types";
import { cached } from "../core/cached.ts";
import { guardDepth } from "../core/errors.ts";
import { planFile } from "../core/plan.ts";
import { resolveSettings } from "../core/settings.ts";
import { babelSourceFile } from "./source-file.ts";
import { splice } from "./splice.ts";

/** Later plugins go by Babel's record of which scope declares what, and the edits have moved declarations. */
function refreshScopes(program: NodePath<t.Program>, edited: Set<t.Node>): void {
  program.traverse({
    Function(path) {
      if (edited.has(path.node)) path.scope.crawl();
    },
  });
  program.scope.crawl();
}

function stripsTypes({ opts }: PluginPass["file"]): boolean {
  return opts.plugins?.some((plugin) => (plugin as { key?: string }).key === "transform-typescript") === true;
}

export function createPlugin(api: ConfigAPI, options: unknown): PluginObj {
  api.cache.using(() => process.env.TIMED_BUILD);
  const callerTakesModules = api.caller((caller) => caller?.supportsStaticESM === true);
  resolveSettings(options); // A bad option fails at once, whatever the files.
  const settingsAt = cached((root: string) => resolveSettings(options, root));
  const finishers = new WeakMap<object, () => void>();

  function instrument(program: NodePath<t.Program>, { file, filename, cwd }: PluginPass): void {
    const root = file.opts.root ?? cwd;
    const settings = settingsAt(root);
    const fileName = filename ?? `${root}/unknown`;
    if (!settings.wants(fileName, file.code)) return;
    guardDepth(fileName, () => {
      const known = program.node.sourceType === "module" ? undefined : "commonjs";
      const fallback = callerTakesModules || !filename ? "module" : undefined;
      const source = { ...babelSourceFile(file.ast, file.code, fileName), known, fallback } as const;
      const plan = planFile(stripsTypes(file) ? { ...source, types: "stripped" } : source, settings);
      if (!plan) return;
      finishers.set(file, splice(program.node, plan));
      refreshScopes(program, new Set(plan.edits.map(({ node }) => node)));
    });
  }

  // All is done on entering the program, before any other plugin's visitor has rewritten a function.
  return { name: "ts-timed", visitor: { Program: instrument }, post: (file) => finishers.get(file)?.() };
}
