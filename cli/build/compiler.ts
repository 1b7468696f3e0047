// What the build needs from TypeScript, whichever version it is.
import type { Settings } from "../../transformer/core/settings.ts";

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
  /** The timed JavaScript and source maps of the chosen sources, by absolute path. It writes nothing. */
  emitTimed(settings: Settings, isChosen: (source: string) => boolean): Map<string, string>;
}

export interface Compiler {
  /** The script that runs `tsc`. */
  tsc: string;
  /** Makes what it can of a faulty file. Saying what is wrong is left to `tsc`. */
  readConfig(file: string): Config;
  close(): void;
}
