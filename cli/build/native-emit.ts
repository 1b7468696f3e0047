// TypeScript 7 takes no transformer. It is shown the timed text in place of each source, and emits that unchecked.
import path from "node:path";
import { TimedError } from "../../transformer/core/errors.ts";
import type { ModuleKind } from "../../transformer/core/module-kind.ts";
import type { Settings } from "../../transformer/core/settings.ts";
import { readSource } from "../../transformer/hosts/read-source.ts";
import type { TransformResult } from "../../transformer/text/result.ts";
import { transformText } from "../../transformer/text/transform-text.ts";
import type { Attempt, Emitter } from "./compiler.ts";
import type { Api, Native, ParsedConfig, Program } from "./native-api.ts";
import { traceToOriginal } from "./source-maps.ts";

/** The kind of module that a source becomes, where the compiler options settle it. */
export function outputKind(
  { ModuleKind }: Native,
  module: number | undefined,
  program: Program,
  file: string,
): ModuleKind | undefined {
  if (module === ModuleKind.Preserve) return undefined;
  const followsNode = (module ?? 0) >= ModuleKind.Node16 || /\.[cm][jt]s$/.test(file);
  const format = followsNode ? program.getSourceFileMetadata(file).impliedNodeFormat : module;
  return format === ModuleKind.CommonJS ? "commonjs" : followsNode ? "module" : undefined;
}

export function withProgram<T>(
  api: Api,
  parsed: ParsedConfig,
  fileSystem: object | undefined,
  use: (of: Program) => T,
): T {
  // As tsc does, and an editor does not, read a referenced project's declarations rather than its source.
  const compilerOptions = { ...parsed.options, disableSourceOfProjectReferenceRedirect: true };
  const options = { projectReferences: parsed.projectReferences };
  const createPrograms = [{ rootFiles: parsed.fileNames, compilerOptions, options }];
  const snapshot = api.createSnapshot({ createPrograms, fileSystem });
  try {
    return use(snapshot.operation.createdPrograms[0]);
  } finally {
    snapshot.dispose();
  }
}

export function nativeEmitter(
  native: Native,
  api: Api,
  parsed: ParsedConfig,
  settings: Settings,
  attempt: Attempt,
): Emitter {
  const results = new Map<string, TransformResult | null>();

  function transform(program: Program, file: string): TransformResult | null {
    if (!results.has(file)) {
      const known = outputKind(native, parsed.options.module, program, file);
      results.set(file, transformText(readSource(file), file, settings, { known }));
    }
    return results.get(file) ?? null;
  }

  function transformIfItParses(program: Program, file: string): TransformResult | null {
    try {
      return transform(program, file);
    } catch (error) {
      if (error instanceof TimedError && error.isSyntaxError) return null;
      throw error;
    }
  }

  function prepare(sources: string[]): string[] {
    const alone = { ...parsed.options, noResolve: true, noLib: true, lib: undefined, types: [] };
    return withProgram(api, { fileNames: sources, options: alone, errors: [] }, undefined, (program) => {
      const taken = new Set(program.getSourceFileNames().map((file) => path.resolve(file)));
      return sources.filter(
        (file) => taken.has(path.resolve(file)) && attempt(() => transformIfItParses(program, file)),
      );
    });
  }

  function emit(isChosen: (source: string) => boolean): Map<string, string> {
    const timed = new Map<string, TransformResult>();
    withProgram(api, parsed, undefined, (program) => {
      for (const file of program.getSourceFileNames()) {
        if (file.endsWith(".json") || !isChosen(file) || !settings.includes(file)) continue;
        const result = attempt(() => transform(program, file));
        if (result) timed.set(file, result);
      }
    });

    const outputs = new Map<string, string>();
    if (timed.size === 0) return outputs;
    const layer = native.createFileSystemLayer([...timed].map(([file, { code }]) => [file, code]));
    withProgram(api, parsed, layer, (program) => {
      for (const [output, { text, sourceFileName }] of program.getJavaScriptEmit([...timed.keys()]).outputFiles) {
        const { map } = timed.get(sourceFileName) as TransformResult;
        outputs.set(path.resolve(output), traceToOriginal(output, text, map));
      }
    });
    return outputs;
  }
  return { prepare, emit };
}
