// What every bundler's plugin does with one file.
import type { ModuleClues } from "../core/module-kind.ts";
import type { Settings } from "../core/settings.ts";
import type { TransformResult } from "../text/result.ts";

export const SCRIPT: RegExp = /\.[cm]?[jt]sx?$/;

/** Loads the parser on the first file that needs it, so a build with no tags never pays for it. */
export async function timeSource(
  text: string,
  fileName: string,
  settings: Settings,
  clues?: Pick<ModuleClues, "fallback">,
): Promise<TransformResult | null> {
  if (!SCRIPT.test(fileName) || !settings.wants(fileName, text)) return null;
  const { transformText } = await import("../text/transform-text.ts");
  return transformText(text, fileName, settings, clues);
}
