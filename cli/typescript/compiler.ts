// What `timed build` and `timed run` need from TypeScript, whichever version it is.
import type TS from "typescript";
import type { Settings } from "../../transformer/core/settings.ts";

export interface CommandLine {
  /** By their full names, with absolute paths. A flag that is set to `null` is `undefined` here. */
  options: TS.CompilerOptions;
  fileNames: string[];
  errors: string[];
}

export interface Config {
  /** The files that the tsconfig names. They may import others. */
  fileNames: string[];
  options: TS.CompilerOptions;
  projectReferences?: readonly TS.ProjectReference[];
  /** `compilerOptions.plugins` as written, here or in a file that this one extends. */
  plugins?: unknown;
  /** Where `tsc -b` keeps its state. Before TypeScript 5.6, only an incremental project has any. */
  buildInfoFile?: string;
}

/** Runs a step that times a source, and gives `undefined` if that source is to stay as it is. */
export type Attempt = <T>(time: () => T, file: string, text: string) => T | undefined;

export interface Compiled {
  file: string;
  isTimed: boolean;
  /** A source with one is not timed. */
  syntaxError?: { at: number; message: string };
  /** JavaScript and source maps, by absolute path. */
  outputs: Map<string, string>;
}

/** Gives the chosen ones among a program's sources, and `emits` says which of them get outputs. It writes nothing. */
export type Compile = (
  config: Config,
  isChosen: (file: string) => boolean,
  emits: "none" | "timed" | "all",
) => Compiled[];

/** A program of these sources alone, which is quick to make. */
export function alone({ options }: Config, fileNames: string[]): Config {
  return { fileNames, options: { ...options, noResolve: true, noLib: true, lib: undefined, types: [] } };
}

export interface Compiler {
  /** The script that runs `tsc`. */
  tsc: string;
  readCommandLine(args: string[]): CommandLine;
  /**
   * A tsconfig with the command line's options on top, or with no `file`, the command line alone.
   * It makes what it can of a faulty file. Saying what is wrong is left to `tsc`.
   */
  readConfig(file: string | undefined, line?: CommandLine): Config;
  transpile(text: string, options: TS.CompilerOptions): string;
  /** The function that it gives times no source twice. */
  timing(settings: Settings, attempt: Attempt): Compile;
  /** Ends the use of every `Compile` so far. Later ones see the files as they then are. */
  release(): void;
}
