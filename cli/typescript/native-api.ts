// The part of TypeScript 7's `typescript/sync` and `typescript/fs` that the command uses.
import type { Config } from "./compiler.ts";

export interface ParsedConfig extends Pick<Config, "fileNames" | "options" | "projectReferences"> {
  /** The flags as written. */
  raw?: object;
  errors: { text: string }[];
}

export interface Program {
  getSourceFileNames(): string[];
  getSourceFileMetadata(file: string): { impliedNodeFormat: number };
  getSyntacticDiagnostics(file: string): { text: string; pos: number }[];
  getJavaScriptEmit(files: string[]): { outputFiles: Map<string, { text: string; sourceFileName: string }> };
}

export interface Snapshot {
  operation: { createdPrograms: Program[] };
  dispose(): void;
}

export interface Api {
  parseCommandLine(args: string[]): ParsedConfig;
  parseConfigFile(file: string): ParsedConfig;
  parseJsonConfigFileContent(json: object, place: { configFileName: string }): ParsedConfig;
  readConfigFile(file: string): { config?: { compilerOptions?: { plugins?: unknown } } };
  getTsBuildInfoEmitOutputFilePath(options: object): string | undefined;
  createSnapshot(changes: { createPrograms: object[]; fileSystem?: object }): Snapshot;
  transpileModule(text: string, how: { compilerOptions: object }): { outputText: string };
  close(): void;
}

export interface Native {
  API: new (options?: { fs?: object }) => Api;
  ModuleKind: Record<"CommonJS" | "Node16" | "Preserve", number>;
  serverFS: { useOS: unknown };
  createFileSystemLayer(files: [name: string, text: string][]): object;
}
