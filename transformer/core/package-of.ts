const IN_NODE_MODULES = /^(?:.*\/)?(?:node_modules|share\/nodejs)\/((?:@[^/]+\/)?[^/]+)\//;
/** These lie in no `node_modules` folder, and may lie in the project's. */
const PACKAGE_MANAGERS: [RegExp, string][] = [
  [/(?:^|\/)corepack\//, "corepack"],
  [/(?:^|\/)\.(?:yarn\/(?:releases|plugins)\/|pnp\.)/, "yarn"],
];

/** The npm package that a file belongs to, by its path from the root, or `null` for a file of the project. */
export function packageOf(file: string): string | null {
  return IN_NODE_MODULES.exec(file)?.[1] ?? PACKAGE_MANAGERS.find(([path]) => path.test(file))?.[1] ?? null;
}
