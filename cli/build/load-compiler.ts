import { createRequire } from "node:module";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { Failure } from "../failure.ts";
import { classicCompiler } from "./classic-compiler.ts";
import type { Compiler } from "./compiler.ts";
import { nativeCompiler } from "./native-compiler.ts";

/** The `typescript` package that `folder` sees, or else the current folder. */
export async function loadCompiler(folder: string): Promise<Compiler> {
  let manifest: string;
  try {
    manifest = createRequire(import.meta.url).resolve("typescript/package.json", { paths: [folder, process.cwd()] });
  } catch {
    throw new Failure(`TypeScript is not installed in ${folder}; run \`npm install --save-dev typescript\``);
  }
  const require = createRequire(manifest);
  const { version, name } = require(manifest);
  const [major, minor] = version.split(".").map(Number);
  if (major < 5 || (major === 7 && minor === 0)) {
    const cause = major < 5 ? "is too old" : "has no API that emits code";
    throw new Failure(`TypeScript ${version} ${cause}; install 5, 6, or 7.1 or later`);
  }
  const tsc = path.join(path.dirname(manifest), "lib/tsc.js");
  if (major < 7) return classicCompiler(require(path.dirname(manifest)), tsc);
  const load = (entry: string) => import(pathToFileURL(require.resolve(`${name}/${entry}`)).href);
  return nativeCompiler({ ...(await load("sync")), ...(await load("fs")) }, tsc);
}
