// The project's options, changed only where they decide which files are written, or where Node could not run the result.
import type TS from "typescript";
import { formatBySyntax } from "../../../agent/typescript/format.ts";
import type { Format } from "../../../agent/typescript/store.ts";
import type { Compiler } from "../../typescript/compiler.ts";
import type { Project } from "./project.ts";

/** TypeScript's numbers, which are the same in every version. */
const MODULE = { commonjs: 1, esnext: 99, node16: 100, nodenext: 199, preserve: 200 };
const RESOLUTION = { nodenext: 99, bundler: 100 };
const JSX = { preserve: 1, reactNative: 3, reactJsx: 4 };
const LINE_FEED = 1;
const TARGET = { es2022: 9, esnext: 99 };

/** With these options no output depends on the standard library, and to read that would double the time of a start. */
const NO_TSCONFIG = {
  moduleResolution: RESOLUTION.bundler,
  target: TARGET.es2022,
  esModuleInterop: true,
  types: [],
  noLib: true,
  newLine: LINE_FEED,
};

const SCRIPTS_AND_MAPS = {
  noCheck: true,
  noEmit: false,
  noEmitOnError: false,
  emitDeclarationOnly: false,
  declaration: false,
  declarationMap: false,
  isolatedDeclarations: false,
  composite: false,
  incremental: false,
  outFile: undefined,
  emitBOM: false,
  sourceMap: true,
  inlineSourceMap: false,
};

/** The default of `module` differs between versions, so the compiler is asked. */
function emitsModules(compiler: Compiler, { module, target }: TS.CompilerOptions): boolean {
  return formatBySyntax(compiler.transpile("export let a;", { module, target })) === "module";
}

/** Where `module` and the package's "type" disagree, only a bundler or tsx has ever run the code, and they go by the package. */
function moduleFor(compiler: Compiler, given: TS.CompilerOptions, format: Format | undefined): TS.CompilerOptions {
  const { module, moduleResolution } = given;
  const followsNode = Number(module) >= MODULE.node16 && Number(module) <= MODULE.nodenext;
  if (followsNode || !format || (format === "module") === emitsModules(compiler, given)) return {};
  if (format === "module") return { module: MODULE.esnext, moduleResolution: moduleResolution ?? RESOLUTION.bundler };
  return { module: MODULE.nodenext, moduleResolution: RESOLUTION.nodenext, verbatimModuleSyntax: false };
}

export interface Need {
  /** What the package of the requested file says. */
  format: Format | undefined;
  isForRequire: boolean;
  /** Where output would go if the project names no place. Nothing is written there. */
  outDir: string;
}

function withoutTsconfig(compiler: Compiler): TS.CompilerOptions {
  // From TypeScript 5.4, `preserve` keeps `import x = require()` and `export =`, which `esnext` drops.
  const module = emitsModules(compiler, { module: MODULE.preserve }) ? MODULE.preserve : MODULE.esnext;
  return { ...NO_TSCONFIG, module };
}

export function optionsToRun(compiler: Compiler, { configFile, options }: Project, need: Need): TS.CompilerOptions {
  const given = configFile ? options : withoutTsconfig(compiler);
  const forRequire = { module: MODULE.commonjs, moduleResolution: RESOLUTION.bundler, verbatimModuleSyntax: false };
  return {
    outDir: need.outDir,
    ...given,
    ...SCRIPTS_AND_MAPS,
    ...(need.isForRequire ? forRequire : moduleFor(compiler, given, need.format)),
    // No Node runs decorators as they are written, and only the latest run `using`.
    ...(given.target === TARGET.esnext && { target: TARGET.es2022 }),
    ...([undefined, JSX.preserve, JSX.reactNative].includes(given.jsx) && { jsx: JSX.reactJsx }),
  };
}
