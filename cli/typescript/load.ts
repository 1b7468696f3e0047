import { createRequire } from "node:module";
import path from "node:path";
import { pathToFileURL } from "node:url";
import type { InstalledTypeScript } from "../../transformer/hosts/find.ts";
import { classicCompiler } from "./classic.ts";
import type { Compiler } from "./compiler.ts";
import { nativeCompiler } from "./native.ts";

export async function loadCompiler({ manifest, isNative }: InstalledTypeScript): Promise<Compiler> {
  const require = createRequire(manifest);
  const tsc = path.join(path.dirname(manifest), "lib/tsc.js");
  if (!isNative) return classicCompiler(require(path.dirname(manifest)), tsc);
  const { name } = require(manifest);
  const load = (entry: string) => import(pathToFileURL(require.resolve(`${name}/${entry}`)).href);
  return nativeCompiler({ ...(await load("sync")), ...(await load("fs")) }, tsc);
}
