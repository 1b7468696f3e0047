// What every bundler's plugin does with one file.
import type { ModuleClues } from "../core/module-kind.ts";
import type { Settings } from "../core/settings.ts";
import type { TransformResult } from "../text/result.ts";

export const SCRIPT: RegExp = /\.[cm]?[jt]sx?$/;
export const COMPONENT: RegExp = /\.(?:vue|svelte)$/;

/** Loads the parser on the first file that needs it, so a build with no tags never pays for it. */
export async function timeSource(
  text: string,
  fileName: string,
  settings: Settings,
  clues?: Pick<ModuleClues, "fallback">,
): Promise<TransformResult | null> {
  if (!settings.wants(fileName, text)) return null;
  if (COMPONENT.test(fileName)) return (await import("./component.ts")).transformComponent(text, fileName, settings);
  if (!SCRIPT.test(fileName)) return null;
  return (await import("../text/transform-text.ts")).transformText(text, fileName, settings, clues);
}
