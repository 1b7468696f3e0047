// Finds the compiler and the tsconfig of a source.
import { createRequire } from "node:module";
import path from "node:path";
import * as find from "empathic/find";
import { typeScriptFor } from "../../../agent/typescript/installed.ts";
import { configAt, isFile } from "../../../transformer/hosts/find.ts";
import type { Compiler, Project } from "./api.ts";
import { classicCompiler } from "./classic.ts";
import { nativeCompiler } from "./native.ts";

export function compilerFor(file: string): Compiler | undefined {
  const installed = typeScriptFor(file);
  if (!installed) return undefined;
  const require = createRequire(installed.manifest);
  if (!installed.isNative) return classicCompiler(require(path.dirname(installed.manifest)));
  const { name } = require(installed.manifest);
  return nativeCompiler({ ...require(`${name}/sync`), ...require(`${name}/fs`) });
}

export const lists = ({ fileNames }: Project, file: string): boolean =>
  fileNames.some((name) => path.resolve(name) === file);

/** That of the nearest tsconfig, or of one among its references which lists the file. */
export function projectOf(compiler: Compiler, file: string): Project {
  const top = find.file("tsconfig.json", { cwd: path.dirname(file) });
  if (!top) return { configFile: undefined, fileNames: [], options: {} };
  const nearestProject = compiler.readProject(top);
  const configFiles = new Set([top]);
  for (const configFile of configFiles) {
    const project = configFile === top ? nearestProject : compiler.readProject(configFile);
    if (lists(project, file)) return project;
    for (const reference of project.projectReferences ?? []) {
      const referenced = configAt(reference.path);
      if (isFile(referenced)) configFiles.add(referenced);
    }
  }
  return nearestProject;
}
