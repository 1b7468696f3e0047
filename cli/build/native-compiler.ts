// TypeScript 7.
import type { Compiler, Config } from "./compiler.ts";
import type { Api, Native } from "./native-api.ts";
import { emitTimed } from "./native-emit.ts";

const FILE_CALLS = "directoryExists fileExists getAccessibleEntries realpath stat writeFile removeFile".split(" ");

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
    return api.parseConfigFile(file).options.plugins?.map(({ name }) => JSON.parse(name));
  } finally {
    api.close();
  }
}

export function nativeCompiler(native: Native, tsc: string): Compiler {
  const api = new native.API();
  function readConfig(file: string): Config {
    const parsed = api.parseConfigFile(file);
    return {
      fileNames: parsed.fileNames,
      options: parsed.options,
      plugins: parsed.options.plugins && readPlugins(native, api, file),
      references: parsed.projectReferences?.map((reference) => reference.path) ?? [],
      buildInfoFile: api.getTsBuildInfoEmitOutputFilePath({ ...parsed.options, incremental: true }),
      emitTimed: (settings, isChosen) => emitTimed(native, api, parsed, settings, isChosen),
    };
  }
  return { tsc, readConfig, close: () => api.close() };
}
