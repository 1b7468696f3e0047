// The entries of a tsconfig's `plugins` that ts-patch would apply.
import type { Config } from "./compiler.ts";

interface Entry {
  transform?: unknown;
  name?: unknown;
  afterDeclarations?: unknown;
}

export function pluginEntries({ plugins }: Config): { ours: Entry[]; others: Entry[] } {
  const entries: Entry[] = Array.isArray(plugins) ? plugins.filter(Boolean) : [];
  const ours = entries.filter((entry) => /(^|\/)ts-timed(\/|$)/.test(String(entry.transform ?? entry.name)));
  return { ours, others: entries.filter((entry) => entry.transform && !ours.includes(entry)) };
}
