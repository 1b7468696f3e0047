import { createRequire } from "node:module";
import path from "node:path";
import type TS from "typescript";
import type { PluginOptions } from "../../transformer/core/plugin-options.ts";
import { CHECKOUT, Project } from "./project.ts";

/** The compilers are loaded at their first use, since most test files need neither, and they take most of a second. */
const require = createRequire(path.join(CHECKOUT, "node_modules/"));
export const timedTransformer = require("ts-timed/transformer").default;
export const { transform } = require("ts-timed/transform");

/** With `options` undefined, it builds without the plugin. */
type Compile = (code: string, fileName: string, options?: PluginOptions) => string;

export function transpile(code: string, fileName: string, options?: PluginOptions, settings: TS.CompilerOptions = {}) {
  const ts: typeof TS = require("typescript");
  const compilerOptions = { target: ts.ScriptTarget.ES2022, module: ts.ModuleKind.ESNext, ...settings };
  const transformers = { before: options ? [timedTransformer(undefined, options, { ts })] : [] };
  return ts.transpileModule(code, { fileName, compilerOptions, transformers }).outputText;
}

/** The built package's three front ends, each from source text to JavaScript. */
export const frontEnds = {
  typescript: (code, fileName, options) => transpile(code, fileName, options, { inlineSourceMap: true }),
  babel: (code, filename, options) =>
    require("@babel/core").transformSync(code, {
      filename,
      configFile: false,
      babelrc: false,
      sourceMaps: "inline",
      sourceType: filename.endsWith(".cjs") ? "script" : "module",
      parserOpts: { allowReturnOutsideFunction: true },
      presets: /tsx?$/.test(filename) ? [require.resolve("@babel/preset-typescript")] : [],
      plugins: options ? [[require.resolve("ts-timed/babel"), options]] : [],
    })?.code ?? "",
  text(code, fileName, options) {
    const result = options ? transform(code, fileName, options) : null;
    if (/tsx?$/.test(fileName)) return transpile(result?.code ?? code, fileName);
    if (!result) return code;
    const map = Buffer.from(JSON.stringify(result.map)).toString("base64");
    return `${result.code}\n//# sourceMappingURL=data:application/json;base64,${map}`;
  },
} satisfies Record<string, Compile>;

export type FrontEnd = keyof typeof frontEnds;
export const FRONT_ENDS = Object.keys(frontEnds) as FrontEnd[];

export function builtName(file: string) {
  return file.replace(/tsx?$/, "js");
}

/** A project that holds these sources, built. A lone string is `main.mjs`. */
export function build(frontEnd: FrontEnd, sources: string | Record<string, string>, options: PluginOptions = {}) {
  const project = new Project();
  for (const [file, code] of Object.entries(typeof sources === "string" ? { "main.mjs": sources } : sources)) {
    project.write({
      [builtName(file)]: frontEnds[frontEnd](code, project.path(file), { root: project.root, ...options }),
    });
  }
  return project;
}
