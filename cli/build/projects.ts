// Finds the tsconfig and those it refers to, and reads the plugin entry of each.
import fs from "node:fs";
import path from "node:path";
import { TimedError } from "../../transformer/core/errors.ts";
import type { Settings } from "../../transformer/core/settings.ts";
import { settingsFromEntry } from "../../transformer/typescript/transformer.ts";
import { Failure } from "../failure.ts";
import type { Compiler, Config } from "./compiler.ts";

export interface Project {
  /** The tsconfig's absolute path, and its path from the current folder. */
  file: string;
  name: string;
  config: Config;
  entry: object | undefined;
  settings: Settings;
  emitsScripts: boolean;
}

const isFile = (file: string): boolean => fs.existsSync(file) && fs.statSync(file).isFile();
const configAt = (place: string): string => path.resolve(place, isFile(place) ? "" : "tsconfig.json");

export function findConfig(given: string | undefined): string {
  if (given !== undefined) {
    if (isFile(configAt(given))) return configAt(given);
    throw new Failure(
      `${given}: ${fs.existsSync(given) ? "this folder has no tsconfig.json" : "no such file or folder"}`,
    );
  }
  for (let folder = process.cwd(); ; folder = path.dirname(folder)) {
    if (isFile(configAt(folder))) return configAt(folder);
    if (folder === path.dirname(folder)) {
      throw new Failure(`no tsconfig.json in ${process.cwd()} or above it; name one with -p`);
    }
  }
}

function findEntry(name: string, plugins: unknown): object | undefined {
  const entries: { transform?: unknown; name?: unknown }[] = Array.isArray(plugins) ? plugins.filter(Boolean) : [];
  const ours = entries.filter((entry) => /(^|\/)ts-timed(\/|$)/.test(String(entry.transform ?? entry.name)));
  if (ours.length > 1) throw new Failure(`${name}: "plugins" has ${ours.length} entries for ts-timed; keep one`);
  for (const { transform } of entries.filter((entry) => entry.transform && entry !== ours[0])) {
    console.error(`timed: ${name}: the transformer "${transform}" is not applied; build with ts-patch to run both`);
  }
  return ours[0];
}

function loadProject(compiler: Compiler, file: string): Project {
  const name = path.relative("", file);
  const config = compiler.readConfig(file);
  const entry = findEntry(name, config.plugins);
  const emitsScripts = config.fileNames.length > 0 && !config.options.noEmit && !config.options.emitDeclarationOnly;
  try {
    return { file, name, config, entry, settings: settingsFromEntry(entry, path.dirname(file)), emitsScripts };
  } catch (error) {
    throw error instanceof TimedError ? new Failure(error.message.replace(/^ts-timed/, () => name)) : error;
  }
}

/** The named project comes first. A reference that is missing or circular is left for tsc to report. */
export function loadProjects(compiler: Compiler, configFile: string): Project[] {
  const files = new Set([configFile]);
  const projects: Project[] = [];
  for (const file of files) {
    const project = loadProject(compiler, file);
    projects.push(project);
    for (const reference of project.config.references.map(configAt).filter(isFile)) files.add(reference);
  }
  return projects;
}
