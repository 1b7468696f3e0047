// Whether Node takes compiled code for an ES module or for CommonJS.
import fs from "node:fs";
import { nearest } from "./nearest.ts";
import type { Format } from "./store.ts";

const typeOf = nearest("package.json", (file): unknown => JSON.parse(fs.readFileSync(file, "utf8").trim()).type);

/** By its package alone. */
export function packageFormat(file: string): Format | undefined {
  const type = typeOf(file);
  return type === "module" || type === "commonjs" ? type : undefined;
}

export function formatBySyntax(code: string): Format {
  // A `require` of it would have `ts-timed/register` look for unhooked files at exit.
  const vm = process.getBuiltinModule("node:vm");
  try {
    vm.compileFunction(code.replace(/^#!/, "//"), ["exports", "require", "module", "__filename", "__dirname"]);
    return "commonjs";
  } catch {
    return "module";
  }
}

export function formatOf(file: string, code: string): Format {
  const named = /\.m[jt]s$/.test(file) ? "module" : /\.c[jt]s$/.test(file) ? "commonjs" : packageFormat(file);
  return named ?? formatBySyntax(code);
}
