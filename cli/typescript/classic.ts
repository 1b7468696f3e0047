// TypeScript 5 and 6.
import path from "node:path";
import type TS from "typescript";
import { classicCompile, type ParsedFiles } from "./classic-compile.ts";
import type { CommandLine, Compiler, Config } from "./compiler.ts";

/** What tsc itself applies to its flags. Every version from 5.0 to 6 exports it, and none declares it. */
type WithInternals = typeof TS & {
  convertToOptionsWithAbsolutePaths(options: TS.CompilerOptions, resolve: (file: string) => string): TS.CompilerOptions;
};

export function classicCompiler(ts: WithInternals, tsc: string): Compiler {
  const parsedFiles: ParsedFiles = new Map();

  function readCommandLine(args: string[]): CommandLine {
    const { options, fileNames, errors } = ts.parseCommandLine(args);
    return {
      options: ts.convertToOptionsWithAbsolutePaths(options, (file) => path.resolve(file).replaceAll("\\", "/")),
      fileNames,
      errors: errors.map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, " ")),
    };
  }

  function readConfig(file: string | undefined, line?: CommandLine): Config {
    const source = file && ts.readJsonConfigFile(file, ts.sys.readFile);
    const parsed = source
      ? ts.parseJsonSourceFileConfigFileContent(source, ts.sys, path.dirname(file), line?.options, file)
      : (line as CommandLine);
    const buildInfoFile = ts.getTsBuildInfoEmitOutputFilePath({ ...parsed.options, tscBuild: true });
    return { ...parsed, plugins: parsed.options.plugins, buildInfoFile };
  }

  return {
    ...{ tsc, readCommandLine, readConfig, release() {} },
    transpile: (text, compilerOptions) => ts.transpileModule(text, { compilerOptions }).outputText,
    timing: (settings, attempt) => classicCompile(ts, parsedFiles, settings, attempt),
  };
}
