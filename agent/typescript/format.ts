// Whether Node takes compiled code for an ES module or for CommonJS.
import { orUndefined } from "../../transformer/core/or-undefined.ts";
import { packageTypeOf } from "../../transformer/core/project.ts";
import type { Format } from "./store.ts";

export function formatBySyntax(code: string): Format {
  // A `require` of it would have `ts-timed/register` look for unhooked files at exit.
  const vm = process.getBuiltinModule("node:vm");
  const names = ["exports", "require", "module", "__filename", "__dirname"];
  return orUndefined(() => vm.compileFunction(code.replace(/^#!/, "//"), names)) ? "commonjs" : "module";
}

export function formatOf(file: string, code: string): Format {
  const named = /\.m[jt]s$/.test(file) ? "module" : /\.c[jt]s$/.test(file) ? "commonjs" : packageTypeOf(file);
  return named ?? formatBySyntax(code);
}
