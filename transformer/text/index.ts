// `ts-timed/transform`.
import type { PluginOptions } from "../core/plugin-options.ts";
import { resolveSettings } from "../core/settings.ts";
import type { TransformResult } from "./result.ts";
import { transformText } from "./transform-text.ts";

export type { PluginOptions, TransformResult };

/**
 * Times the tagged functions in `code`, and keeps its types, JSX and line numbers. The extension of `fileName` picks
 * the language. Gives `null` when there is nothing to time, and throws for a bad tag or option. A file with no tag
 * that it cannot parse also gives `null`, with a warning on the console.
 */
export function transform(code: string, fileName: string, options?: PluginOptions): TransformResult | null {
  if (typeof code !== "string" || typeof fileName !== "string") {
    throw new TypeError("ts-timed: transform() takes the code and the file's name, both as strings");
  }
  return transformText(code, fileName, resolveSettings(options), {});
}
