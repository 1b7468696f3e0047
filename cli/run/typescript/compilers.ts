// Compiles one file, with the project's TypeScript or else with Node's own.
import Module, { createRequire } from "node:module";
import path from "node:path";
import { pathToFileURL } from "node:url";
import type TS from "typescript";
import { INSTALL_ADVICE, typeScriptFor } from "./installed.ts";
import { nearest } from "./nearest.ts";

export type Format = "module" | "commonjs";

export interface Compiled {
  code: string;
  /** JSON. Absent when every token has kept its place. */
  map?: string;
}

export interface Compiler {
  /** With no `format`, imports and exports stay as they are. */
  compile(text: string, file: string, format?: Format): Compiled;
  /** Whether the file's tsconfig turns imports into `require` in a package that has no "type". */
  prefersCommonJs(file: string): boolean;
}

interface Diagnostic {
  category: number;
  /** These two in TypeScript 5 and 6, and the next two in 7. */
  messageText?: string | { messageText: string };
  start?: number;
  text?: string;
  pos?: number;
}

/** What TypeScript 5, 6 and 7 have in common. */
interface Api {
  readOptions(configFile: string): TS.CompilerOptions;
  transpileModule(
    text: string,
    options: TS.TranspileOptions,
  ): { outputText: string; sourceMapText?: string; diagnostics?: readonly Diagnostic[] };
}

/** TypeScript's numbers, which are the same in every version. */
const MODULE = { commonjs: 1, module: 99, node16: 100, preserve: 200 };
const JSX = { preserve: 1, reactNative: 3, reactJsx: 4 };
const ES2022 = 9;
const ERROR = 1;
/** The options that decide what a file's code means. The others are about checking, or where output goes. */
const KEPT = `experimentalDecorators emitDecoratorMetadata useDefineForClassFields esModuleInterop jsx jsxFactory
  jsxFragmentFactory jsxImportSource strict alwaysStrict strictNullChecks verbatimModuleSyntax`.split(/\s+/);

function loadApi(manifest: string, isNative: boolean): Api {
  const require = createRequire(manifest);
  if (isNative) {
    const api = new (require(`${require(manifest).name}/sync`).API)();
    return {
      readOptions: (file) => api.parseConfigFile(file).options,
      transpileModule: (text, options) => api.transpileModule(text, options),
    };
  }
  const ts: typeof TS = require(path.dirname(manifest));
  // It need not list the project's files.
  const host = { ...ts.sys, readDirectory: () => [], onUnRecoverableConfigFileDiagnostic() {} };
  return {
    readOptions: (file) => ts.getParsedCommandLineOfConfigFile(file, undefined, host)?.options ?? {},
    transpileModule: ts.transpileModule,
  };
}

function syntaxError(file: string, text: string, { messageText, start, ...native }: Diagnostic): SyntaxError {
  const line = text.slice(0, start ?? native.pos).split("\n").length;
  const message = native.text ?? (typeof messageText === "object" ? messageText.messageText : messageText);
  return new SyntaxError(`${file}:${line}: ${message}`);
}

function projectCompiler(api: Api): Compiler {
  const optionsOf = nearest("tsconfig.json", api.readOptions);

  function compile(text: string, file: string, format?: Format): Compiled {
    const given = optionsOf(file) ?? {};
    const compilerOptions: TS.CompilerOptions = {
      esModuleInterop: true,
      useDefineForClassFields: (given.target ?? ES2022) >= ES2022,
      ...Object.fromEntries(Object.entries(given).filter(([name]) => KEPT.includes(name))),
      ...(format === "commonjs" && { verbatimModuleSyntax: false }),
      module: MODULE[format ?? "module"],
      // Every Node that we support runs this, and a lower target would time code that the user never wrote.
      target: ES2022,
      sourceMap: true,
    };
    if ([undefined, JSX.preserve, JSX.reactNative].includes(given.jsx)) compilerOptions.jsx = JSX.reactJsx;
    // `.mts` and `.cts` would overrule `module`.
    const fileName = file.replace(/\.[cm]ts$/, ".ts");
    const output = api.transpileModule(text, { compilerOptions, fileName, reportDiagnostics: true });
    const error = output.diagnostics?.find(
      ({ category, start, pos }) => category === ERROR && (start ?? pos ?? -1) >= 0,
    );
    if (error) throw syntaxError(file, text, error);
    return { code: output.outputText, map: output.sourceMapText };
  }

  function prefersCommonJs(file: string): boolean {
    const module = optionsOf(file)?.module ?? MODULE.module;
    return module === MODULE.commonjs || (module >= MODULE.node16 && module < MODULE.preserve);
  }
  return { compile, prefersCommonJs };
}

function strip(text: string, options: object): string {
  // It warns that it is experimental, which is no news of the user's program.
  const { emitWarning } = process;
  process.emitWarning = () => {};
  try {
    return Reflect.get(Module, "stripTypeScriptTypes")(text, options);
  } finally {
    process.emitWarning = emitWarning;
  }
}

const nodeCompiler: Compiler = {
  compile(text, file) {
    try {
      return { code: strip(text, { mode: "strip" }) };
    } catch (stripError) {
      try {
        const code = strip(text, { mode: "transform", sourceMap: true, sourceUrl: pathToFileURL(file).href });
        return { code, map: Buffer.from(code.slice(code.lastIndexOf(",") + 1), "base64").toString() };
      } catch {
        // Node 26 has no such mode, and no Node compiles JSX.
        const advice = `If the code is right, it needs a compiler: ${INSTALL_ADVICE}`;
        throw new SyntaxError(`${file}: ${(stripError as Error).message}. ${advice}`);
      }
    }
  },
  prefersCommonJs: () => false,
};

const compilers = new Map<string, Compiler>();

export function compilerFor(file: string): Compiler {
  const { manifest, isNative = false } = typeScriptFor(file) ?? {};
  if (!manifest) return nodeCompiler;
  if (!compilers.has(manifest)) compilers.set(manifest, projectCompiler(loadApi(manifest, isNative)));
  return compilers.get(manifest) as Compiler;
}
