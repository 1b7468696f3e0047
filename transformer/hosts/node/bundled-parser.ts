// Takes the place of `babel/parser.ts` in the code that runs inside a program.
import { createRequire } from "node:module";
import type * as parser from "@babel/parser";

let loaded: typeof parser | undefined;

/** Loaded on first use, so that a file with no tag never pays for it. */
export function parse(code: string, options: parser.ParserOptions): ReturnType<typeof parser.parse> {
  loaded ??= createRequire(import.meta.url)("./parser.cjs") as typeof parser;
  return loaded.parse(code, options);
}
