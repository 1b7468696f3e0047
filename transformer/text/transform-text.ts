import { babelSourceFile } from "../babel/source-file.ts";
import { guardDepth } from "../core/errors.ts";
import type { ModuleClues } from "../core/module-kind.ts";
import { planFile } from "../core/plan.ts";
import type { Settings } from "../core/settings.ts";
import { parseSource } from "./parse.ts";
import type { TransformResult } from "./result.ts";
import { splice } from "./splice.ts";

/** `transform`, for hosts that check their options once and may know how the file will be loaded. */
export function transformText(
  text: string,
  fileName: string,
  settings: Settings,
  clues: Pick<ModuleClues, "known" | "fallback"> = {},
): TransformResult | null {
  if (!settings.wants(fileName, text)) return null;
  return guardDepth(fileName, () => {
    const ast = parseSource(text, fileName);
    const plan = planFile({ ...babelSourceFile(ast, text, fileName), ...clues }, settings);
    if (!plan) return null;
    const code = splice(text, ast.program, plan);
    const { names, mappings } = code.generateMap({ hires: "boundary" });
    return { code: code.toString(), map: { version: 3, sources: [fileName], sourcesContent: [text], names, mappings } };
  });
}
