// Finds the tsconfig of a source.
import path from "node:path";
import * as find from "empathic/find";
import type { Compiler, Config } from "../../typescript/compiler.ts";
import { pluginEntries } from "../../typescript/plugins.ts";
import { referencedConfigs } from "../../typescript/references.ts";

/** These only rewrite the imports that `paths` names, which the loader follows by itself. */
const REWRITES_PATHS = /^(?:typescript-transform-paths|@zerollup\/ts-transform-paths)$/;

export interface Project extends Config {
  configFile?: string;
}

export const lists = ({ fileNames }: Project, file: string): boolean =>
  fileNames.some((name) => path.resolve(name) === file);

/** The project of a tsconfig, and then all that it refers to. */
export function* projectsFrom(compiler: Compiler, top: string): Generator<Project> {
  const configFiles = new Set([top]);
  for (const configFile of configFiles) {
    const config = compiler.readConfig(configFile);
    yield { ...config, configFile };
    for (const file of referencedConfigs(config)) configFiles.add(file);
  }
}

/** That of the nearest tsconfig, or of one among its references which lists the file. */
export function projectOf(compiler: Compiler, file: string): Project {
  const top = find.file("tsconfig.json", { cwd: path.dirname(file) });
  let nearest: Project | undefined;
  for (const project of top ? projectsFrom(compiler, top) : []) {
    if (lists(project, file)) return project;
    nearest ??= project;
  }
  return nearest ?? { fileNames: [], options: {} };
}

/** The program would not be the one that the project's build makes. */
export function whyRefused(project: Project): string | undefined {
  const needed = pluginEntries(project).others.find(
    (entry) => !entry.afterDeclarations && !REWRITES_PATHS.test(`${entry.transform}`),
  );
  return (
    needed &&
    `${path.relative("", String(project.configFile))} has the transformer "${needed.transform}", which \`timed run\` cannot apply. ` +
      "Build the project as usual with TIMED_BUILD=off, and then run its JavaScript, as in `timed run dist/main.js`"
  );
}
