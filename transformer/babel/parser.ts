import { createRequire } from "node:module";
import type * as parser from "@babel/parser";

let loaded: typeof parser | undefined;

/** Loaded on first use, and by `require`: an `import` has Node scan the whole file for its exports, which is slower. */
export function parse(code: string, options: parser.ParserOptions): ReturnType<typeof parser.parse> {
  loaded ??= createRequire(import.meta.url)("@babel/parser") as typeof parser;
  return loaded.parse(code, options);
}
