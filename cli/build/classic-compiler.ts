// TypeScript 5 and 6, which take the same transformer as ts-patch does.
import path from "node:path";
import type TS from "typescript";
import type { Settings } from "../../transformer/core/settings.ts";
import { createTransformer } from "../../transformer/typescript/transformer.ts";
import type { Compiler, Config } from "./compiler.ts";

function emitTimed(
  ts: typeof TS,
  parsed: TS.ParsedCommandLine,
  settings: Settings,
  isChosen: (source: string) => boolean,
): Map<string, string> {
  // tsc has already dealt with errors and declarations, and doing so again would check every file.
  const options = { ...parsed.options, noEmitOnError: false, declaration: false };
  const host = ts.createCompilerHost(options);
  host.jsDocParsingMode = ts.JSDocParsingMode?.ParseForTypeErrors;
  const { fileNames: rootNames, projectReferences } = parsed;
  const program = ts.createProgram({ rootNames, options, projectReferences, host });
  const sources = program
    .getSourceFiles()
    .filter((file) => !file.isDeclarationFile && isChosen(file.fileName) && settings.wants(file.fileName, file.text));

  const outputs = new Map<string, string>();
  const keep: TS.WriteFileCallback = (file, text, hasByteOrderMark) => {
    if (/\.[cm]?jsx?(\.map)?$/.test(file)) outputs.set(path.resolve(file), hasByteOrderMark ? `\uFEFF${text}` : text);
  };
  const transformers = { before: [createTransformer(ts, settings)] };
  // With `outFile`, any one source stands for the whole bundle.
  for (const file of options.outFile ? sources.slice(0, 1) : sources) {
    program.emit(file, keep, undefined, false, transformers);
  }
  return outputs;
}

export function classicCompiler(ts: typeof TS, tsc: string): Compiler {
  function readConfig(file: string): Config {
    const source = ts.readJsonConfigFile(file, ts.sys.readFile);
    const parsed = ts.parseJsonSourceFileConfigFileContent(source, ts.sys, path.dirname(file), undefined, file);
    return {
      fileNames: parsed.fileNames,
      options: parsed.options,
      plugins: parsed.options.plugins,
      references: parsed.projectReferences?.map((reference) => reference.path) ?? [],
      buildInfoFile: ts.getTsBuildInfoEmitOutputFilePath({ ...parsed.options, tscBuild: true }),
      emitTimed: (settings, isChosen) => emitTimed(ts, parsed, settings, isChosen),
    };
  }
  return { tsc, readConfig, close() {} };
}
