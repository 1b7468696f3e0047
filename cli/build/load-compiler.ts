import { createRequire } from "node:module";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { findTypeScript } from "../../transformer/hosts/find.ts";
import { Failure } from "../failure.ts";
import { classicCompiler } from "./classic-compiler.ts";
import type { Compiler } from "./compiler.ts";
import { nativeCompiler } from "./native-compiler.ts";

/** The `typescript` package that `folder` sees, or else the current folder. */
export async function loadCompiler(folder: string): Promise<Compiler> {
  const installed = findTypeScript(folder);
  if (!installed)
    throw new Failure(`TypeScript is not installed in ${folder}; run \`npm install --save-dev typescript\``);
  const { manifest, version, isNative, problem } = installed;
  if (problem) throw new Failure(`TypeScript ${version} ${problem}; install 5, 6, or 7.1 or later`);
  const require = createRequire(manifest);
  const tsc = path.join(path.dirname(manifest), "lib/tsc.js");
  if (!isNative) return classicCompiler(require(path.dirname(manifest)), tsc);
  const { name } = require(manifest);
  const load = (entry: string) => import(pathToFileURL(require.resolve(`${name}/${entry}`)).href);
  return nativeCompiler({ ...(await load("sync")), ...(await load("fs")) }, tsc);
}
