// What the build needs from TypeScript, whichever version it is.
import type { Settings } from "../../transformer/core/settings.ts";

export interface CommandLine {
  /** By their full names, with absolute paths. A flag that is set to `null` is `undefined` here. */
  options: Record<string, unknown>;
  fileNames: string[];
  errors: string[];
}

/** Runs the work on one source, and gives `undefined` if it finds a mistake there. */
export type Attempt = <T>(work: () => T) => T | undefined;

/** Times one project, and transforms no source twice. */
export interface Emitter {
  /** Transforms sources ahead of the build, and gives those with something to time. Syntax errors are left for tsc. */
  prepare(sources: string[]): string[];
  /** The timed JavaScript and source maps of the chosen sources, by absolute path. It writes nothing. */
  emit(isChosen: (source: string) => boolean): Map<string, string>;
}

export interface Config {
  /** The files that the tsconfig names. They may import others. */
  fileNames: string[];
  options: {
    noEmit?: boolean;
    emitDeclarationOnly?: boolean;
    outFile?: string;
    pretty?: unknown;
    listEmittedFiles?: unknown;
  };
  /** `compilerOptions.plugins` as written, here or in a file that this one extends. */
  plugins: unknown;
  /** Each is a tsconfig file or its folder. */
  references: string[];
  /** Where `tsc -b` keeps its state. Before TypeScript 5.6, only an incremental project has any. */
  buildInfoFile: string | undefined;
  createEmitter(settings: Settings, attempt: Attempt): Emitter;
}

export interface Compiler {
  /** The script that runs `tsc`. */
  tsc: string;
  readCommandLine(args: string[]): CommandLine;
  /**
   * A tsconfig with the command line's options on top, or with no `file`, the command line alone.
   * It makes what it can of a faulty file. Saying what is wrong is left to `tsc`.
   */
  readConfig(file: string | undefined, line: CommandLine): Config;
  /** Ends the use of every `Config` so far. Later ones see the files as they then are. */
  release(): void;
}
