// The compilers that take the output of `transform` as their input, each at a low and a high target.
import { createRequire } from "node:module";
import remapping from "@jridgewell/remapping";
import { transformSync as swcTransform } from "@swc/core";
import { transformSync as esbuildTransform } from "esbuild";
import type { PluginOptions } from "../../transformer/core/plugin-options.ts";
import { transform } from "./front-ends.ts";

/** The Oxc that Vite uses. */
const { transformSync: oxcTransform } = createRequire(createRequire(import.meta.url).resolve("vite"))("rolldown/utils");

const isTypeScript = (fileName: string) => fileName.endsWith("ts");

/** Fields are assigned in the constructor at the low target, as tsconfig.json has it by default. */
function oxc(code: string, fileName: string, target: string) {
  const assignsFields = target !== "es2022" && isTypeScript(fileName);
  const result = oxcTransform(fileName, code, {
    target,
    tsconfig: false,
    sourcemap: true,
    assumptions: { setPublicClassFields: assignsFields },
    typescript: { removeClassFieldsWithoutInitializer: assignsFields },
  });
  expectNone(result.errors.filter(({ message }) => !/top-level await/i.test(message)));
  return result;
}

function expectNone(errors: Error[]) {
  if (errors.length > 0) throw errors[0];
}

function esbuild(code: string, sourcefile: string, target: string) {
  const loader = isTypeScript(sourcefile) ? "ts" : "js";
  const tsconfigRaw = { compilerOptions: { useDefineForClassFields: target === "es2022" } };
  const supported = { "top-level-await": true, "import-meta": true, "dynamic-import": true };
  return esbuildTransform(code, { sourcefile, loader, target, tsconfigRaw, supported, sourcemap: true });
}

function swc(code: string, filename: string, target: string) {
  const parser = {
    decorators: true,
    syntax: isTypeScript(filename) ? "typescript" : "ecmascript",
    explicitResourceManagement: true,
  };
  const jsc = { target, parser, transform: { decoratorVersion: "2022-03" } };
  return swcTransform(code, { filename, swcrc: false, sourceMaps: true, isModule: "unknown", jsc } as object);
}

const COMPILERS = { oxc, esbuild, swc };
export const LATER_COMPILERS = [
  "oxc-es2015",
  "oxc-es2022",
  "esbuild-es2015",
  "esbuild-es2022",
  "swc-es2015",
  "swc-es2022",
];

/** With `options` undefined, it builds without the plugin. */
export function compileLater(way: string, source: string, fileName: string, options?: PluginOptions) {
  const [name, target] = way.split("-");
  const timed = options ? transform(source, fileName, options) : null;
  const { code, map } = COMPILERS[name](timed?.code ?? source, fileName, target);
  const chained = remapping(timed ? [map, timed.map] : [map], () => null).toString();
  return `${code}\n//# sourceMappingURL=data:application/json;base64,${Buffer.from(chained).toString("base64")}`;
}
