// `ts-timed/transformer`, in the forms that ts-patch, ts-loader, ts-jest and the Nest CLI ask for.
// Its types name nothing of TypeScript's, so that they hold whichever version is installed.
import { createRequire } from "node:module";
import path from "node:path";
import type TS from "typescript";
import { cacheKey } from "../core/cache-key.ts";
import { cached } from "../core/cached.ts";
import { TimedError } from "../core/errors.ts";
import type { PluginOptions } from "../core/plugin-options.ts";
import type { Settings } from "../core/settings.ts";
import { createTransformer, settingsFromEntry } from "./transformer.ts";

/** Fits TypeScript's `TransformerFactory<SourceFile>`. */
type Factory = (context: object) => <File extends object>(file: File) => File;

interface Extras {
  ts: object;
  addDiagnostic?(diagnostic: never): unknown;
}

const DIAGNOSTIC_CODE = 90001;

/** For hosts that do not hand over their compiler. Node kinds differ between versions, so it must be the project's. */
function projectTypeScript(root: string): typeof TS {
  const ts = createRequire(path.resolve(root, "package.json"))("typescript");
  if (typeof ts.visitEachChild === "function") return ts;
  throw new TimedError(
    `ts-timed: TypeScript ${ts.version} has no transformer hook. Build with \`timed build\` instead`,
  );
}

const warnOnce = cached((warning: string) => console.warn(`ts-timed: ${warning}`));

/** On the console, since any diagnostic of a plugin fails the build. */
function warnOfInclude(settings: Settings, program?: TS.Program): void {
  const files = program?.getSourceFiles?.().map(({ fileName }) => fileName);
  for (const warning of settings.includeWarnings(files)) warnOnce(warning);
}

/** Hands a mistake of the user's to ts-patch, as diagnostics. With any other host, it is thrown. */
function reporting<T>(extras: Extras | undefined, file: TS.SourceFile | undefined, work: () => T): T | undefined {
  try {
    return work();
  } catch (error) {
    if (!extras?.addDiagnostic || !(error instanceof TimedError)) throw error;
    const common = { category: (extras.ts as typeof TS).DiagnosticCategory.Error, code: DIAGNOSTIC_CODE, file };
    const report = (part: Partial<TS.Diagnostic>): unknown => extras.addDiagnostic?.({ ...common, ...part } as never);
    if (error.problems.length === 0) report({ messageText: error.message });
    for (const { at, message } of error.problems) {
      const word = /^[^\s*]*/.exec(file?.text.slice(at, at + 80) ?? "");
      report({ messageText: message, start: at, length: word?.[0].length });
    }
    return undefined;
  }
}

/** For ts-patch, which passes `extras`, and for `getCustomTransformers` in ts-loader. */
export default function timed(program?: object, options?: PluginOptions, extras?: Extras): Factory {
  const create: TS.TransformerFactory<TS.SourceFile> = (context) => {
    const { configFilePath } = ((program as TS.Program | undefined) ?? context).getCompilerOptions();
    const root = typeof configFilePath === "string" ? path.dirname(configFilePath) : process.cwd();
    const ts = (extras?.ts as typeof TS | undefined) ?? projectTypeScript(root);
    const transform = reporting(extras, undefined, () => {
      const settings = settingsFromEntry(options, root);
      // Only ts-patch is sure to give the whole program. ts-loader may give one for each file.
      if (program) warnOfInclude(settings, extras && (program as TS.Program));
      return createTransformer(ts, settings)(context);
    });
    return (file) => reporting(extras, file, () => transform?.(file)) ?? file;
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
