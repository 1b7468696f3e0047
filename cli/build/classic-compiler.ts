// TypeScript 5 and 6.
import path from "node:path";
import type TS from "typescript";
import { classicEmitter, type ParsedFiles } from "./classic-emit.ts";
import type { CommandLine, Compiler, Config } from "./compiler.ts";

/** What tsc itself applies to its flags. Every version from 5.0 to 6 exports it, and none declares it. */
type WithInternals = typeof TS & {
  convertToOptionsWithAbsolutePaths(options: TS.CompilerOptions, resolve: (file: string) => string): TS.CompilerOptions;
};

export function classicCompiler(ts: WithInternals, tsc: string): Compiler {
  const parsedByConfig = new Map<string | undefined, { key: string; files: ParsedFiles }>();

  function readCommandLine(args: string[]): CommandLine {
    const { options, fileNames, errors } = ts.parseCommandLine(args);
    return {
      options: ts.convertToOptionsWithAbsolutePaths(options, (file) => path.resolve(file).replaceAll("\\", "/")),
      fileNames,
      errors: errors.map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, " ")),
    };
  }

  function parse(file: string | undefined, line: CommandLine): TS.ParsedCommandLine {
    const options = line.options as TS.CompilerOptions;
    if (!file) return { options, fileNames: line.fileNames, errors: [] };
    const source = ts.readJsonConfigFile(file, ts.sys.readFile);
    return ts.parseJsonSourceFileConfigFileContent(source, ts.sys, path.dirname(file), options, file);
  }

  /** How a file is parsed depends on the options. */
  function parsedFilesOf(file: string | undefined, options: TS.CompilerOptions): ParsedFiles {
    const key = JSON.stringify(options);
    const last = parsedByConfig.get(file);
    const files = last?.key === key ? last.files : new Map();
    parsedByConfig.set(file, { key, files });
    return files;
  }

  function readConfig(file: string | undefined, line: CommandLine): Config {
    const parsed = parse(file, line);
    return {
      fileNames: parsed.fileNames,
      options: parsed.options,
      plugins: parsed.options.plugins,
      references: parsed.projectReferences?.map((reference) => reference.path) ?? [],
      buildInfoFile: ts.getTsBuildInfoEmitOutputFilePath({ ...parsed.options, tscBuild: true }),
      createEmitter: (settings, attempt) =>
        classicEmitter(ts, parsed, parsedFilesOf(file, parsed.options), settings, attempt),
    };
  }
  return { tsc, readCommandLine, readConfig, release() {} };
}
