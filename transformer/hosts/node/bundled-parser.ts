// Takes the place of `babel/parser.ts` in the code that runs inside a program.
import { createRequire } from "node:module";
import type * as parser from "@babel/parser";
import { cached } from "../../core/cached.ts";

/** Loaded on first use, so that a file with no tag never pays for it. */
const load = cached((): typeof parser => createRequire(import.meta.url)("./parser.cjs"));

export const parse: typeof parser.parse = (code, options) => load().parse(code, options);
