// TypeScript 7 takes no transformer. It is shown the timed text in place of each source, and emits that unchecked.
import path from "node:path";
import type { ModuleKind } from "../../transformer/core/module-kind.ts";
import type { Settings } from "../../transformer/core/settings.ts";
import { readSource } from "../../transformer/hosts/read-source.ts";
import type { TransformResult } from "../../transformer/text/result.ts";
import { transformText } from "../../transformer/text/transform-text.ts";
import type { Attempt, Compile, Compiled, Config } from "./compiler.ts";
import type { Api, Native, Program } from "./native-api.ts";
import { traceToOriginal } from "./source-maps.ts";

/** The kind of module that a source becomes, where the compiler options settle it. */
function outputKind(
  { ModuleKind }: Native,
  { options: { module } }: Config,
  program: Program,
  file: string,
): ModuleKind | undefined {
  if (module === ModuleKind.Preserve) return undefined;
  const followsNode = (module ?? 0) >= ModuleKind.Node16 || /\.[cm][jt]s$/.test(file);
  const format = followsNode ? program.getSourceFileMetadata(file).impliedNodeFormat : module;
  return format === ModuleKind.CommonJS ? "commonjs" : followsNode ? "module" : undefined;
}

function withProgram<T>(api: Api, config: Config, fileSystem: object | undefined, use: (of: Program) => T): T {
  const { fileNames: rootFiles, options: compilerOptions, projectReferences } = config;
  const snapshot = api.createSnapshot({
    createPrograms: [{ rootFiles, compilerOptions, options: { projectReferences } }],
    fileSystem,
  });
  try {
    return use(snapshot.operation.createdPrograms[0]);
  } finally {
    snapshot.dispose();
  }
}

export function nativeCompile(native: Native, api: Api, settings: Settings, attempt: Attempt): Compile {
  const timed = new Map<string, TransformResult | null | undefined>();

  function prepare(config: Config, program: Program, file: string, isNeeded: boolean): Compiled {
    const text = !timed.has(file) && settings.includes(file) ? readSource(file) : "";
    const isWanted = text !== "" && settings.wants(file, text);
    const [error] = isWanted || isNeeded ? program.getSyntacticDiagnostics(file) : [];
    const time = (): TransformResult | null =>
      transformText(text, file, settings, { known: outputKind(native, config, program, file) });
    if (isWanted && !error) timed.set(file, attempt(time, file, text));
    const syntaxError = error && { at: error.pos, message: error.text };
    return { file, isTimed: Boolean(timed.get(file)), syntaxError, outputs: new Map() };
  }

  return (config, isChosen, emits) => {
    const sources = withProgram(api, config, undefined, (program) => {
      const files = program
        .getSourceFileNames()
        .filter((file) => !/\.(?:d\.[cm]?ts|json)$/.test(file) && isChosen(file));
      return files.map((file) => prepare(config, program, file, emits === "all"));
    });
    const emitted = new Map(
      sources
        .filter(({ isTimed }) => emits === "all" || (emits === "timed" && isTimed))
        .map((each) => [each.file, each]),
    );
    if (emitted.size === 0) return sources;
    const texts = [...timed].flatMap(([file, result]): [string, string][] => (result ? [[file, result.code]] : []));
    withProgram(api, config, native.createFileSystemLayer(texts), (program) => {
      for (const [name, { text, sourceFileName }] of program.getJavaScriptEmit([...emitted.keys()]).outputFiles) {
        const map = timed.get(sourceFileName)?.map;
        emitted.get(sourceFileName)?.outputs.set(path.resolve(name), map ? traceToOriginal(name, text, map) : text);
      }
    });
    return sources;
  };
}
