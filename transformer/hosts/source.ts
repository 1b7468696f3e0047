// What every bundler's plugin does with one file.
import type { Settings } from "../core/settings.ts";
import { COMPONENT } from "../text/component-blocks.ts";
import type { HostAnswers, TimedText } from "../text/transform-text.ts";

export const SCRIPT: RegExp = /\.[cm]?[jt]sx?$/;

/**
 * A file with another extension is code only if the host names its language.
 * Loads the parser on the first file that needs it, so a build with no tags never pays for it.
 */
export async function timeSource(
  text: string,
  fileName: string,
  settings: Settings,
  host: HostAnswers,
): Promise<TimedText | null> {
  if (!settings.wants(fileName, text)) return null;
  if (COMPONENT.test(fileName))
    return (await import("./component.ts")).transformComponent(text, fileName, settings, host);
  if (!SCRIPT.test(fileName) && !host.language) return null;
  return (await import("../text/transform-text.ts")).transformText(text, fileName, settings, host);
}
