// TypeScript 5 and 6 take the same transformer as ts-patch does.
import path from "node:path";
import type TS from "typescript";
import { cached } from "../../transformer/core/cached.ts";
import type { Settings } from "../../transformer/core/settings.ts";
import { planTransform } from "../../transformer/typescript/transformer.ts";
import type { Attempt, Emitter } from "./compiler.ts";

/** Kept from one program to the next, by file name. */
export type ParsedFiles = Map<string, TS.SourceFile>;

export function reusingHost(ts: typeof TS, options: TS.CompilerOptions, files: ParsedFiles): TS.CompilerHost {
  const host = ts.createCompilerHost(options);
  host.jsDocParsingMode = ts.JSDocParsingMode?.ParseForTypeErrors;
  host.getSourceFile = (name, how) => {
    const text = host.readFile(name);
    if (text === undefined) return undefined;
    const last = files.get(name);
    const format = typeof how === "object" ? how.impliedNodeFormat : undefined;
    if (last?.text === text && last.impliedNodeFormat === format) return last;
    // A source is planned before it is bound, which is when its nodes would get their parents.
    const file = ts.createSourceFile(name, text, how, !/\.d\.[cm]?ts$/.test(name));
    files.set(name, file);
    return file;
  };
  return host;
}

export function classicEmitter(
  ts: typeof TS,
  { fileNames, projectReferences, options: given }: TS.ParsedCommandLine,
  parsedFiles: ParsedFiles,
  settings: Settings,
  attempt: Attempt,
): Emitter {
  // tsc deals with errors and declarations, and doing so again would check every file.
  const options = { ...given, noEmitOnError: false, declaration: false };
  const host = reusingHost(ts, options, parsedFiles);
  const transformOf = cached((file: TS.SourceFile) => attempt(() => planTransform(ts, file, options, settings)));
  const hasWork = (file: TS.SourceFile): boolean => transformOf(file) !== undefined;

  function prepare(sources: string[]): string[] {
    const alone = { ...options, noResolve: true, noLib: true, types: [] };
    const program = ts.createProgram({ rootNames: sources, options: alone, host });
    return sources.filter((source) => {
      const file = program.getSourceFile(source);
      return file && program.getSyntacticDiagnostics(file).length === 0 && hasWork(file);
    });
  }

  function emit(isChosen: (source: string) => boolean): Map<string, string> {
    const program = ts.createProgram({ rootNames: fileNames, options, projectReferences, host });
    const files = program.getSourceFiles().filter((file) => !file.isDeclarationFile && isChosen(file.fileName));
    const timed = files.filter(hasWork);
    const outputs = new Map<string, string>();
    const keep: TS.WriteFileCallback = (file, text, hasByteOrderMark) => {
      if (/\.[cm]?jsx?(\.map)?$/.test(file)) outputs.set(path.resolve(file), hasByteOrderMark ? `\uFEFF${text}` : text);
    };
    const transformer: TS.TransformerFactory<TS.SourceFile> = (context) => (file) =>
      attempt(() => transformOf(file)?.(context)) ?? file;
    // With `outFile`, any one source stands for the whole bundle.
    for (const file of options.outFile ? timed.slice(0, 1) : timed) {
      program.emit(file, keep, undefined, false, { before: [transformer] });
    }
    return outputs;
  }
  return { prepare, emit };
}
