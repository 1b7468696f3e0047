// From a TypeScript file's timed text to what Node runs.

import fs from "node:fs";
import { pathToFileURL } from "node:url";
import vm from "node:vm";
import remapping from "@jridgewell/remapping";
import { inlineMapComment } from "../../../transformer/hosts/source-map.ts";
import { compilerFor, type Format } from "./compilers.ts";
import { nearest } from "./nearest.ts";

const INLINE_MAP = /\n?\/\/# sourceMappingURL=data:[^,]*,(\S+)\s*$/;
const MAP_COMMENT = /\n\/\/# source(MappingURL|URL)=.*/g;

const typeOf = nearest("package.json", (file): unknown => JSON.parse(fs.readFileSync(file, "utf8").trim()).type);

/** As Node does, it takes a file for an ES module if it does not parse as CommonJS. */
function parsesAsCommonJs(code: string): boolean {
  try {
    // TypeScript leaves this behind for imports of types.
    vm.compileFunction(code.replace(/^#!.*|^export \{\};$/gm, ""));
    return true;
  } catch {
    return false;
  }
}

export function formatOf(file: string): Format {
  const type = file.endsWith(".mts") ? "module" : file.endsWith(".cts") ? "commonjs" : typeOf(file);
  if (type === "module" || type === "commonjs") return type;
  const compiler = compilerFor(file);
  if (compiler.prefersCommonJs(file)) return "commonjs";
  return parsesAsCommonJs(compiler.compile(fs.readFileSync(file, "utf8"), file).code) ? "commonjs" : "module";
}

/** The source map of the result leads through that of the timing, which `text` ends with, to the file. */
export function compile(text: string, file: string, format: Format): string {
  const { code, map } = compilerFor(file).compile(text, file, format);
  if (!map) return code;
  const timing = INLINE_MAP.exec(text)?.[1];
  const own = { ...JSON.parse(map), sources: [pathToFileURL(file).href] };
  const whole = timing ? remapping([own, Buffer.from(timing, "base64").toString()], () => null) : own;
  return `${code.replace(MAP_COMMENT, "")}\n${inlineMapComment(whole, String)}`;
}
