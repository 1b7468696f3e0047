// Whether a file gets the runtime by `import` or by `require`.
import fs from "node:fs";
import path from "node:path";
import { isCommonJsExport } from "./exported.ts";
import { type Item, is, type Outline } from "./outline.ts";

export type ModuleKind = "module" | "commonjs";

/** `optional` is for a file that also runs as a script, as UMD does: it has `typeof module`, say, or a top-level `this`. */
export type CommonJsUse = "needed" | "optional" | "none";

export interface ModuleClues {
  /** What the host knows the output to be. It settles the matter. */
  known?: ModuleKind;
  /** The file has `import`, `export`, `import.meta` or top-level `await`; `types` if all of those get erased. */
  moduleSyntax: "values" | "types" | undefined;
  /** Default: judged by the file's assignments to `exports` and its calls of `require`. */
  commonJsUse?(): CommonJsUse;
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

function commonJsUseIn<N>({ items }: Outline<N>): CommonJsUse {
  const isRequire = (item: Item<N>): boolean => is(item, "call") && item.shape.callee === "require";
  return items.some((item) => isCommonJsExport(item) || isRequire(item)) ? "needed" : "none";
}

export function moduleKindOf<N>(fileName: string, outline: Outline<N>, clues: ModuleClues): ModuleKind {
  if (clues.known) return clues.known;
  if (clues.moduleSyntax === "values" || /\.m[jt]s$/.test(fileName)) return "module";
  if (/\.c[jt]s$/.test(fileName)) return "commonjs";
  const use = clues.commonJsUse?.() ?? commonJsUseIn(outline);
  if (use !== "none") return use === "needed" ? "commonjs" : packageKind(fileName);
  return clues.fallback ?? (clues.moduleSyntax ? "module" : packageKind(fileName));
}
