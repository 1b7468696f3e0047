// What `timed run` needs from TypeScript, whichever version it is.
import type TS from "typescript";
import type { Format } from "../../../agent/typescript/store.ts";
import type { Settings } from "../../../transformer/core/settings.ts";

export interface Project {
  configFile: string | undefined;
  fileNames: string[];
  options: TS.CompilerOptions;
  projectReferences?: readonly TS.ProjectReference[];
}

export interface Job {
  settings: Settings;
  /** Whether to compile one of the project's files. */
  wants(file: string): boolean;
  /** Runs the step that times a source, and gives nothing if that source is to stay as it is. */
  attempt<T>(file: string, text: string, time: () => T): T | undefined;
  onOutput(output: Output): void;
}

export interface Output {
  file: string;
  code: string;
  /** As JSON: the compiler's map, and that of the timed text if it was given that. */
  map: string;
  timingMap?: string;
  syntaxError?: { line: number; message: string };
}

export interface Compiler {
  readProject(configFile: string): Project;
  /** The project's files, and all that they import. */
  filesOf(project: Project): string[];
  /** Emits with the types of the whole project, which decorator metadata, `const enum` and unused imports depend on. */
  emit(project: Project, job: Job): void;
  /** Makes the function that gives the file which an import leads the compiler to. */
  resolver(project: Project): (specifier: string, importer: string, format: Format) => string | undefined;
  close(): void;
}
