// @rollup/plugin-typescript compiles the files on disk, so other plugins get code whose tags may be gone and whose
// lines have moved.

const ADVICE =
  '@rollup/plugin-typescript compiles files before ts-timed can see them. In place of the ts-timed plugin, import timed from "ts-timed/transformer", ' +
  "and write typescript({ transformers: (program) => ({ before: [timed(program)] }) })";

/** A `buildStart` hook. It only warns, since that plugin is harmless when it emits nothing but declarations. */
export function warnOfPluginTypeScript(this: { warn(message: string): void }, options: { plugins?: unknown[] }): void {
  if (options?.plugins?.some((plugin) => (plugin as { name?: string })?.name === "typescript")) this.warn(ADVICE);
}
