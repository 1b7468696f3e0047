// What every bundler's plugin does with one file.

import { orUndefined } from "../core/or-undefined.ts";
import type { Settings } from "../core/settings.ts";
import { COMPONENT } from "../text/component-blocks.ts";
import { type Language, SCRIPT } from "../text/language.ts";
import { type HostAnswers, type TimedText, transformText } from "../text/transform-text.ts";
import { transformComponent } from "./component.ts";

/** A file with another extension is code only if the host names its language. */
export function timeSource(text: string, fileName: string, settings: Settings, host: HostAnswers): TimedText | null {
  if (!settings.wants(fileName, text)) return null;
  if (COMPONENT.test(fileName)) return transformComponent(text, fileName, settings, host);
  return SCRIPT.test(fileName) || host.language ? transformText(text, fileName, settings, host) : null;
}

/** For a file that has passed the plugin by: whether the plugin would have timed it, or refused a tag in it. */
export function wouldBeTimed(text: string, fileName: string, settings: Settings, language?: Language): boolean {
  return orUndefined(() => timeSource(text, fileName, settings, { language, onUnreadable() {} })) !== null;
}
