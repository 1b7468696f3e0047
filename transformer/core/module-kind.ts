// Whether a file gets the runtime by `import` or by `require`.
import { isCommonJsExport } from "./exported.ts";
import { type Item, is, type Outline } from "./outline.ts";
import { packageTypeOf } from "./project.ts";

export type ModuleKind = "module" | "commonjs";

/** `optional` is for a file that also runs as a script, as UMD does: it has `typeof module`, say, or a top-level `this`. */
export type CommonJsUse = "needed" | "optional" | "none";

export interface ModuleClues {
  /** What the host knows the output to be. It settles the matter. */
  known?: ModuleKind;
  /** The file has `import`, `export`, `import.meta` or top-level `await`; `types` if all of those get erased. */
  moduleSyntax?: "values" | "types";
  /** Default: judged by the file's assignments to `exports` and its calls of `require`. */
  commonJsUse?(): CommonJsUse;
  /** For a file that could be either. Default: the `type` of the nearest package.json. */
  fallback?: ModuleKind;
}

function commonJsUseIn<N>({ items }: Outline<N>): CommonJsUse {
  const isRequire = (item: Item<N>): boolean => is(item, "call") && item.shape.callee === "require";
  return items.some((item) => isCommonJsExport(item) || isRequire(item)) ? "needed" : "none";
}

export function moduleKindOf<N>(fileName: string, outline: Outline<N>, clues: ModuleClues): ModuleKind {
  if (clues.known) return clues.known;
  if (clues.moduleSyntax === "values" || /\.m[jt]s$/.test(fileName)) return "module";
  if (/\.c[jt]s$/.test(fileName)) return "commonjs";
  // Each answer below would be the same, and to find the use takes a walk over the whole file.
  if (clues.fallback === "commonjs" && packageTypeOf(fileName) !== "module") return "commonjs";
  const use = clues.commonJsUse?.() ?? commonJsUseIn(outline);
  if (use === "needed") return "commonjs";
  const preferred = use === "none" ? (clues.fallback ?? (clues.moduleSyntax && "module")) : undefined;
  return preferred ?? packageTypeOf(fileName) ?? "commonjs";
}
