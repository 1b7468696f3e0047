import { babelSourceFile } from "../babel/source-file.ts";
import type { TimedError } from "../core/errors.ts";
import type { ModuleClues } from "../core/module-kind.ts";
import { planFile } from "../core/plan.ts";
import type { Settings } from "../core/settings.ts";
import type { Language } from "./language.ts";
import { parseSource } from "./parse.ts";
import type { TransformResult } from "./result.ts";
import { splice } from "./splice.ts";
import { unlessUnreadable } from "./unreadable.ts";

/** What a host knows of a file, and how it wants to be answered. */
export interface HostAnswers extends Pick<ModuleClues, "known" | "fallback"> {
  /** Default: by the file's extension. */
  language?: Language;
  /** The host will add the runtime's import to a file that has no `import` or `export` of its own. */
  defersImport?: boolean;
  /** For a file with no tag that is left untimed. Default: a warning on the console. */
  onUnreadable?(error: TimedError): void;
}

export interface TimedText extends TransformResult {
  deferredImport?: string;
}

/** `transform`, for hosts that check their options once and may know how the file will be loaded. */
export function transformText(
  text: string,
  fileName: string,
  settings: Settings,
  { known, fallback, language, defersImport, onUnreadable }: HostAnswers = {},
): TimedText | null {
  if (!settings.wants(fileName, text)) return null;
  return unlessUnreadable(text, fileName, onUnreadable, () => {
    const ast = parseSource(text, fileName, language);
    const source = { ...babelSourceFile(ast, text, fileName), known, fallback };
    const plan = planFile(source, settings);
    if (!plan) return null;
    const isDeferred = defersImport && source.moduleSyntax !== "values";
    const { code, map } = splice(text, ast, isDeferred ? { ...plan, header: "" } : plan).apply(fileName);
    return { code: `${code}\n${plan.footer}\n`, map, ...(isDeferred && { deferredImport: plan.header }) };
  });
}
