import type { ParserPlugin } from "@babel/parser";
import type * as t from "@babel/types";
import { parse } from "../babel/parser.ts";
import { sourceError } from "../core/errors.ts";
import { type Language, languageOf } from "./language.ts";

const ALWAYS: ParserPlugin[] = [
  "decoratorAutoAccessors",
  "deprecatedImportAssert",
  "deferredImportEvaluation",
  "sourcePhaseImports",
];

const JS: ParserPlugin[][] = [["jsx"], ["jsx", "flow"]];
const TS: ParserPlugin[] = ["typescript"];
const TSX: ParserPlugin[] = ["typescript", "jsx"];

/** Most likely first. The others are for a later compiler whose options we cannot see, and which may say otherwise. */
const SYNTAXES: Record<Language, ParserPlugin[][]> = {
  js: [...JS, TSX, TS],
  jsx: [...JS, TSX],
  ts: [TS, TSX],
  tsx: [TSX, TS],
};

function dialectsOf(language: Language): ParserPlugin[][] {
  return SYNTAXES[language].flatMap((syntax) => [
    [...syntax, "decorators"],
    [...syntax, "decorators-legacy"],
  ]);
}

/** Passes over every error that leaves the tree whole. Reporting those is for the compiler that comes next. */
export function parseSource(text: string, fileName: string, language: Language = languageOf(fileName)): t.File {
  const skip = text.startsWith("\uFEFF") ? 1 : 0; // Babel takes no shebang after a byte-order mark.
  let first: (Error & { pos?: number }) | undefined;
  for (const plugins of dialectsOf(language)) {
    try {
      return parse(text.slice(skip), {
        startIndex: skip,
        sourceType: "unambiguous",
        errorRecovery: true,
        attachComment: false,
        createParenthesizedExpressions: true,
        allowReturnOutsideFunction: true,
        plugins: [...plugins, ...ALWAYS],
      });
    } catch (error) {
      if ((error as Error).name === "RangeError") throw error; // Too deep for any dialect.
      first ??= error as Error;
    }
  }
  const message = `ts-timed cannot parse this file: ${first?.message.replace(/ \(\d+:\d+\)$/, "")}`;
  throw Object.assign(sourceError(fileName, text, [{ at: first?.pos ?? 0, message }]), {
    isSyntaxError: true,
    isUnreadable: true,
  });
}
