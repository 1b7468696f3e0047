// Finds the projects that a command builds, and reads the plugin entry of each.

import fs from "node:fs";
import path from "node:path";
import * as find from "empathic/find";
import { RELEASE } from "../../runtime/model/release.ts";
import { TimedError } from "../../transformer/core/errors.ts";
import type { Settings } from "../../transformer/core/settings.ts";
import { configAt, isFile } from "../../transformer/hosts/find.ts";
import { settingsFromEntry } from "../../transformer/typescript/transformer.ts";
import { Failure } from "../failure.ts";
import type { Compiler, Config } from "../typescript/compiler.ts";
import { pluginEntries } from "../typescript/plugins.ts";
import { referencedConfigs } from "../typescript/references.ts";
import type { Request } from "./arguments.ts";

export interface Project {
  /** The tsconfig's absolute path, and its path from the current folder. Sources on the command line have none. */
  file: string | undefined;
  name: string;
  config: Config;
  settings: Settings;
  /** All that decides how the project is timed. */
  recipe: string;
  emitsScripts: boolean;
  /** What the user has asked for, and this build will not do. */
  warnings: string[];
}

/** The flags that `tsc -b` takes in every version that has them. It refuses most that change the output. */
const BUILD_FLAGS = `project watch preserveWatchOutput listFiles explainFiles listEmittedFiles pretty traceResolution
  diagnostics extendedDiagnostics generateCpuProfile generateTrace incremental declaration declarationMap locale
  emitDeclarationOnly sourceMap inlineSourceMap assumeChangesOnlyAffectDirectDependencies checkers singleThreaded quiet
  runExternalCode deduplicatePackages`.split(/\s+/);

export function findConfig(given: string | undefined): string {
  const file = given === undefined ? find.file("tsconfig.json") : configAt(given);
  if (file && isFile(file)) return file;
  if (given === undefined) throw new Failure(`no tsconfig.json in ${process.cwd()} or above it; name one with -p`);
  throw new Failure(
    `${given}: ${fs.existsSync(given) ? "this folder has no tsconfig.json" : "no such file or folder"}`,
  );
}

function ownEntry(name: string, config: Config): object | undefined {
  const { ours, others } = pluginEntries(config);
  if (ours.length > 1) throw new Failure(`${name}: "plugins" has ${ours.length} entries for ts-timed; keep one`);
  if (others.length === 0 || config.options.noEmit) return ours[0];
  const way = 'Build with ts-patch\'s `tspc`, with { "transform": "ts-timed/transformer" } first in "plugins"';
  throw new Failure(`${name} has the transformer "${others[0].transform}", which \`timed build\` cannot apply. ${way}`);
}

function loadProject(compiler: Compiler, file: string | undefined, request: Request): Project {
  const name = file ? path.relative("", file) : "the command line";
  const config = compiler.readConfig(file, request);
  const entry = ownEntry(name, config);
  const emitsScripts = config.fileNames.length > 0 && !config.options.noEmit && !config.options.emitDeclarationOnly;
  try {
    const settings = settingsFromEntry(entry, file ? path.dirname(file) : process.cwd());
    const recipe = JSON.stringify([RELEASE, settings.enabled, entry]);
    return { file, name, config, settings, recipe, emitsScripts, warnings: [] };
  } catch (error) {
    throw error instanceof TimedError ? new Failure(error.message.replace(/^ts-timed/, () => name)) : error;
  }
}

/** A reference that is missing or circular is left for tsc to report. */
function withReferences(compiler: Compiler, named: Project[], request: Request): Project[] {
  const projects = [...named];
  for (const { config } of projects) {
    for (const file of referencedConfigs(config)) {
      if (!projects.some((project) => project.file === file)) projects.push(loadProject(compiler, file, request));
    }
  }
  return projects;
}

export interface Build {
  /** Those that the command names come first. */
  projects: Project[];
  /** It takes `tsc -b`. */
  followsReferences: boolean;
}

export function loadBuild(compiler: Compiler, request: Request): Build {
  const { isBuildMode, fileNames, options } = request;
  const load = (file: string | undefined): Project => loadProject(compiler, file, request);
  if (isBuildMode) {
    const files = new Set((fileNames.length > 0 ? fileNames : ["."]).map(findConfig));
    return { projects: withReferences(compiler, [...files].map(load), request), followsReferences: true };
  }
  const project = load(fileNames.length > 0 ? undefined : findConfig(options.project as string | undefined));
  const hasReferences = Boolean(project.config.projectReferences?.length);
  const flag = Object.keys(options).find((name) => !BUILD_FLAGS.includes(name));
  if (hasReferences && !flag)
    return { projects: withReferences(compiler, [project], request), followsReferences: true };
  if (hasReferences)
    project.warnings.push(`with --${flag}, ${project.name} is built without its references, as by tsc`);
  return { projects: [project], followsReferences: false };
}
