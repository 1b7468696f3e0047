// `ts-timed/transformer`, in the forms that ts-patch, ts-loader, ts-jest and the Nest CLI ask for.
// Its types name nothing of TypeScript's, so that they hold whichever version is installed.
import { createRequire } from "node:module";
import path from "node:path";
import type TS from "typescript";
import { cacheKey } from "../core/cache-key.ts";
import { TimedError } from "../core/errors.ts";
import type { PluginOptions } from "../core/plugin-options.ts";
import type { Settings } from "../core/settings.ts";
import { createTransformer, projectRootOf, settingsFromEntry, toDiagnostics } from "./transformer.ts";

/** Fits TypeScript's `TransformerFactory<SourceFile>`. */
type Factory = (context: object) => <File extends object>(file: File) => File;

interface Extras {
  ts: object;
  addDiagnostic?(diagnostic: never): unknown;
}

/** For hosts that do not hand over their compiler. Node kinds differ between versions, so it must be the project's. */
function projectTypeScript(root: string): typeof TS {
  const ts = createRequire(path.resolve(root, "package.json"))("typescript");
  if (typeof ts.visitEachChild === "function") return ts;
  throw new TimedError(
    `ts-timed: TypeScript ${ts.version} has no transformer hook. Build with \`timed build\` instead`,
  );
}

const warned = new Set<string>();

/** On the console, since any diagnostic of a plugin fails the build. */
function warnOfInclude(settings: Settings, program?: TS.Program): void {
  const files = program?.getSourceFiles?.().map(({ fileName }) => fileName);
  for (const warning of settings.includeWarnings(files)) {
    if (!warned.has(warning)) console.warn(`ts-timed: ${warning}`);
    warned.add(warning);
  }
}

/** For ts-patch, which passes `extras`, and for `getCustomTransformers` in ts-loader. */
export default function timed(program?: object, options?: PluginOptions, extras?: Extras): Factory {
  const report = extras?.addDiagnostic as ((diagnostic: TS.Diagnostic) => void) | undefined;
  const create: TS.TransformerFactory<TS.SourceFile> = (context) => {
    const root = projectRootOf(
      (program as TS.Program | undefined)?.getCompilerOptions() ?? context.getCompilerOptions(),
    );
    const ts = (extras?.ts as typeof TS | undefined) ?? projectTypeScript(root);
    try {
      const settings = settingsFromEntry(options, root);
      // Only ts-patch is sure to give the whole program. ts-loader may give one for each file.
      if (program) warnOfInclude(settings, extras && (program as TS.Program));
      return createTransformer(ts, settings, report)(context);
    } catch (error) {
      if (!report || !(error instanceof TimedError)) throw error;
      for (const diagnostic of toDiagnostics(ts, error)) report(diagnostic);
      return (file) => file;
    }
  };
  return create as Factory;
}

/** For the Nest CLI. */
export function before(options?: PluginOptions, program?: object): Factory {
  return timed(program, options);
}

/** For ts-jest, which keys its cache on `name` and `version`. */
export const name = "ts-timed";
export const version: number = Number.parseInt(cacheKey(), 16);

/** For ts-jest. */
export function factory(
  compiler: { configSet: { compilerModule: object; rootDir: string } },
  options?: PluginOptions,
): Factory {
  const { compilerModule, rootDir } = compiler.configSet;
  const settings = settingsFromEntry(options, rootDir);
  warnOfInclude(settings);
  return createTransformer(compilerModule as typeof TS, settings) as Factory;
}
