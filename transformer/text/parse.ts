import type { ParserPlugin } from "@babel/parser";
import type * as t from "@babel/types";
import { parse } from "../babel/parser.ts";
import { sourceError } from "../core/errors.ts";

const ALWAYS: ParserPlugin[] = [
  "decoratorAutoAccessors",
  "deprecatedImportAssert",
  "deferredImportEvaluation",
  "sourcePhaseImports",
];

/** The dialects to try, most likely first. */
function dialectsOf(fileName: string): ParserPlugin[][] {
  const languages: ParserPlugin[][] = /\.[cm]?ts$/.test(fileName)
    ? [["typescript"]]
    : /\.[cm]?jsx?$/.test(fileName)
      ? [["jsx"], ["jsx", "flow"]]
      : [["typescript", "jsx"], ["typescript"]];
  return languages.flatMap((language) => [
    [...language, "decorators"],
    [...language, "decorators-legacy"],
  ]);
}

/** Passes over every error that leaves the tree whole. Reporting those is for the compiler that comes next. */
export function parseSource(text: string, fileName: string): t.File {
  const skip = text.startsWith("\uFEFF") ? 1 : 0; // Babel takes no shebang after a byte-order mark.
  let first: (SyntaxError & { pos?: number }) | undefined;
  for (const plugins of dialectsOf(fileName)) {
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
      if (!(error instanceof SyntaxError)) throw error;
      first ??= error;
    }
  }
  const message = `ts-timed cannot parse this file: ${first?.message.replace(/ \(\d+:\d+\)$/, "")}`;
  throw Object.assign(sourceError(fileName, text, [{ at: first?.pos ?? 0, message }]), { isSyntaxError: true });
}
