import type TS from "typescript";
import { guardDepth, TimedError } from "../core/errors.ts";
import { planFile } from "../core/plan.ts";
import { resolveSettings, type Settings } from "../core/settings.ts";
import { rewriteImportExtensions } from "./import-extensions.ts";
import { typescriptSourceFile } from "./source-file.ts";
import { splice } from "./splice.ts";

/** In a tsconfig entry, these keys are ts-patch's. */
const ENTRY_KEYS = ["transform", "name", "type", "import", "tsConfig", "isEsm", "resolvePathAliases"];
const TOO_LATE = ["after", "afterDeclarations", "transformProgram"];

/** Reads a `plugins` entry of the tsconfig in `projectRoot`. */
export function settingsFromEntry(entry: object | undefined, projectRoot: string): Settings {
  const given = Object.entries(entry ?? {});
  const late = given.find(([key, value]) => TOO_LATE.includes(key) && value);
  if (late)
    throw new TimedError(`ts-timed: remove \`${late[0]}\` from the plugin entry; it has to see the source first`);
  const options = given.filter(([key]) => !ENTRY_KEYS.includes(key) && !TOO_LATE.includes(key));
  return resolveSettings(Object.fromEntries(options), projectRoot);
}

type FileTransform = (context: TS.TransformationContext) => TS.SourceFile;

/** All that can be done before the compiler emits. Gives `undefined` with nothing to time, and throws for a bad tag. */
export function planTransform(
  ts: typeof TS,
  file: TS.SourceFile,
  options: TS.CompilerOptions,
  settings: Settings,
): FileTransform | undefined {
  if (file.fileName.endsWith(".json") || !settings.wants(file.fileName, file.text)) return undefined;
  return guardDepth(file.fileName, () => {
    const source = typescriptSourceFile(ts, file, options);
    const plan = planFile(source, settings);
    if (!plan) return undefined;
    return (context) =>
      guardDepth(file.fileName, () => {
        const timed = splice(ts, context, file, source.syntax, plan);
        return rewriteImportExtensions(ts, context, timed, source.syntax);
      });
  });
}

/** A bad tag throws. */
export function createTransformer(ts: typeof TS, settings: Settings): TS.TransformerFactory<TS.SourceFile> {
  return (context) => (file) =>
    (ts.isSourceFile(file) && planTransform(ts, file, context.getCompilerOptions(), settings)?.(context)) || file;
}
