// TypeScript 7.
import path from "node:path";
import type { CommandLine, Compiler, Config } from "./compiler.ts";
import type { Api, Native, ParsedConfig } from "./native-api.ts";
import { nativeCompile } from "./native-compile.ts";

const FILE_CALLS = "directoryExists fileExists getAccessibleEntries realpath stat writeFile removeFile".split(" ");
/** The options that decide which files `include` takes. */
const CHOOSE_FILES = ["allowJs", "checkJs", "resolveJsonModule", "outDir", "declarationDir"];

/**
 * TypeScript 7 keeps only the `name` of a plugin entry. So that it can still be the one to follow `extends`, it is
 * shown each tsconfig with every entry packed into its own name.
 */
function readPlugins({ API, serverFS }: Native, reader: Api, file: string): unknown[] | undefined {
  function readFile(name: string): unknown {
    const { config } = reader.readConfigFile(name);
    const plugins = config?.compilerOptions?.plugins;
    if (!Array.isArray(plugins)) return serverFS.useOS;
    const packed = plugins.map((entry) => ({ name: JSON.stringify(entry) }));
    return JSON.stringify({ ...config, compilerOptions: { plugins: packed } });
  }
  const api = new API({ fs: { ...Object.fromEntries(FILE_CALLS.map((call) => [call, serverFS.useOS])), readFile } });
  try {
    return (api.parseConfigFile(file).options.plugins as { name: string }[] | undefined)?.map(({ name }) =>
      JSON.parse(name),
    );
  } finally {
    api.close();
  }
}

function parse(api: Api, file: string | undefined, line: CommandLine): ParsedConfig {
  if (!file) return { options: line.options, fileNames: line.fileNames.map((name) => path.resolve(name)), errors: [] };
  const parsed = api.parseConfigFile(file);
  const options = { ...parsed.options, ...line.options };
  const given = CHOOSE_FILES.filter((name) => name in line.options);
  const choosing = given.map((name) => [name, line.options[name] ?? null]);
  if (choosing.length === 0) return { ...parsed, options };
  const { config } = api.readConfigFile(file);
  const json = { ...config, compilerOptions: { ...config?.compilerOptions, ...Object.fromEntries(choosing) } };
  return { ...parsed, options, fileNames: api.parseJsonConfigFileContent(json, { configFileName: file }).fileNames };
}

export function nativeCompiler(native: Native, tsc: string): Compiler {
  let opened: Api | undefined;
  function open(): Api {
    opened ??= new native.API();
    return opened;
  }

  function readCommandLine(args: string[]): CommandLine {
    const { options, fileNames, raw, errors } = open().parseCommandLine(args);
    const unset = Object.entries(raw ?? {}).flatMap(([name, value]) => (value === null ? [[name, undefined]] : []));
    return {
      options: { ...options, ...Object.fromEntries(unset) },
      fileNames: fileNames.map((file) => path.relative("", file) || "."),
      errors: errors.map(({ text }) => text),
    };
  }

  function readConfig(
    file: string | undefined,
    line: CommandLine = { options: {}, fileNames: [], errors: [] },
  ): Config {
    const parsed = parse(open(), file, line);
    return {
      ...parsed,
      plugins: file && parsed.options.plugins && readPlugins(native, open(), file),
      buildInfoFile: open().getTsBuildInfoEmitOutputFilePath({ ...parsed.options, incremental: true }),
    };
  }

  function release(): void {
    opened?.close();
    opened = undefined;
  }
  return {
    ...{ tsc, readCommandLine, readConfig, release },
    transpile: (text, compilerOptions) => open().transpileModule(text, { compilerOptions }).outputText,
    timing: (settings, attempt) => nativeCompile(native, open(), settings, attempt),
  };
}
