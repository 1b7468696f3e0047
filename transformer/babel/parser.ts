import { createRequire } from "node:module";
import type * as parser from "@babel/parser";
import { cached } from "../core/cached.ts";

/** Loaded on first use, and by `require`: an `import` has Node scan the whole file for its exports, which is slower. */
const load = cached((): typeof parser => createRequire(import.meta.url)("@babel/parser"));

export const parse: typeof parser.parse = (code, options) => load().parse(code, options);
