// Whether a file gets the runtime by `import` or by `require`.
import fs from "node:fs";
import path from "node:path";
import { isCommonJsExport } from "./exported.ts";
import { is, type Outline } from "./outline.ts";

export type ModuleKind = "module" | "commonjs";

export interface ModuleClues {
  /** What the host knows the output to be. It settles the matter. */
  known?: ModuleKind;
  /** The file has `import`, `export`, `import.meta` or top-level `await`; `types` if all of those get erased. */
  moduleSyntax: "values" | "types" | undefined;
  /** For a file that could be either. Default: the `type` of the nearest package.json. */
  fallback?: ModuleKind;
}

function packageKind(fileName: string): ModuleKind {
  for (let folder = path.dirname(path.resolve(fileName)); ; folder = path.dirname(folder)) {
    const manifest = path.join(folder, "package.json");
    if (fs.existsSync(manifest)) {
      try {
        return JSON.parse(fs.readFileSync(manifest, "utf8").trim()).type === "module" ? "module" : "commonjs";
      } catch {
        return "commonjs"; // The tools that need this file will say what is wrong with it.
      }
    }
    if (folder === path.dirname(folder)) return "commonjs";
  }
}

export function moduleKindOf<N>(fileName: string, outline: Outline<N>, clues: ModuleClues): ModuleKind {
  if (clues.known) return clues.known;
  if (clues.moduleSyntax === "values" || /\.m[jt]s$/.test(fileName)) return "module";
  const usesCommonJs = outline.items.some(
    (item) => isCommonJsExport(item) || (is(item, "call") && item.shape.callee === "require"),
  );
  if (usesCommonJs || /\.c[jt]s$/.test(fileName)) return "commonjs";
  return clues.fallback ?? (clues.moduleSyntax ? "module" : packageKind(fileName));
}
