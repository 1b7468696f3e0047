import type * as t from "@babel/types";
import { babelSourceFile } from "../babel/source-file.ts";
import { guardDepth, TimedError, UNTIMED } from "../core/errors.ts";
import type { ModuleClues } from "../core/module-kind.ts";
import { planFile } from "../core/plan.ts";
import type { Settings } from "../core/settings.ts";
import type { Plan } from "../core/syntax.ts";
import { seemsTagged } from "../core/tags.ts";
import { applyInsertions } from "./insertions.ts";
import type { Language } from "./language.ts";
import { parseSource } from "./parse.ts";
import type { TransformResult } from "./result.ts";
import { splice } from "./splice.ts";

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

/** Parses and plans a program. Gives what `write` makes of the plan, or `null` with nothing to time. */
export function withPlan(
  text: string,
  fileName: string,
  settings: Settings,
  { known, fallback, language, onUnreadable = ({ message }) => console.warn(message + UNTIMED) }: HostAnswers,
  write: (plan: Plan<t.Node>, ast: t.File, clues: ModuleClues) => TimedText,
): TimedText | null {
  try {
    return guardDepth(fileName, () => {
      const ast = parseSource(text, fileName, language);
      const source = { ...babelSourceFile(ast, text, fileName), known, fallback };
      const plan = planFile(source, settings);
      return plan ? write(plan, ast, source) : null;
    });
  } catch (error) {
    // Our parser refuses a few rare forms that compilers accept, such as `export default @sealed abstract class`.
    // That stops a build only if a tag would be lost.
    if (!(error instanceof TimedError) || !error.isUnreadable || seemsTagged(text)) throw error;
    onUnreadable(error);
    return null;
  }
}

/** `transform`, for hosts that check their options once and may know how the file will be loaded. */
export function transformText(text: string, fileName: string, settings: Settings, host: HostAnswers): TimedText | null {
  if (!settings.wants(fileName, text)) return null;
  return withPlan(text, fileName, settings, host, (plan, ast, { moduleSyntax }) => {
    const isDeferred = host.defersImport && moduleSyntax !== "values";
    const insertions = splice(text, ast, isDeferred ? { ...plan, header: "" } : plan);
    const { code, map } = applyInsertions(text, fileName, insertions);
    return { code: `${code}\n${plan.footer}\n`, map, ...(isDeferred && { deferredImport: plan.header }) };
  });
}
