// Which folders make up the user's project, and which package a folder belongs to.

import fs from "node:fs";
import path from "node:path";
import * as find from "empathic/find";
import * as walk from "empathic/walk";
import { orUndefined } from "./or-undefined.ts";

/** As much of a package.json as is read here. */
export interface Manifest {
  name?: string;
  type?: string;
  private?: boolean;
  workspaces?: unknown;
  exports?: unknown;
  types?: string;
  typings?: string;
  main?: string;
  scripts?: { start?: string };
}

export interface Package {
  folder: string;
  manifest: Manifest;
}

/** Node's permission model may forbid the look. */
export function exists(...parts: string[]): boolean {
  return orUndefined(() => fs.existsSync(path.join(...parts))) ?? false;
}

function textOf(folder: string, name: string): string {
  return orUndefined(() => fs.readFileSync(path.join(folder, name), "utf8")) ?? "";
}

/** Empty for a damaged file. The tools that need that file will say what is wrong with it. */
function manifestIn(folder: string): Manifest {
  return { ...orUndefined(() => JSON.parse(textOf(folder, "package.json").trim())) };
}

/** The `type` in the package.json that Node reads for a file. */
export function packageTypeOf(file: string): "module" | "commonjs" | undefined {
  const manifest = find.file("package.json", { cwd: path.dirname(file) });
  const type = manifest && manifestIn(path.dirname(manifest)).type;
  return type === "module" || type === "commonjs" ? type : undefined;
}

/** `start` and the folders above it, up to the top of its repository. */
function foldersAround(start: string): string[] {
  const folders = walk.up(start);
  const repository = folders.findIndex((folder) => exists(folder, ".git"));
  return repository < 0 ? folders : folders.slice(0, repository + 1);
}

/** The repository, or else the outermost folder with a package.json, so that a workspace's other packages count. */
export function projectAround(start: string): string {
  return foldersAround(start).findLast((folder) => exists(folder, ".git") || exists(folder, "package.json")) ?? start;
}

export function packageAround(start: string): Package | undefined {
  const folder = foldersAround(start).find((each) => exists(each, "package.json"));
  return folder === undefined ? undefined : { folder, manifest: manifestIn(folder) };
}

function listsPackages(folder: string): boolean {
  const hasList = ["pnpm-workspace.yaml", "lerna.json", "rush.json"].some((name) => exists(folder, name));
  return hasList || (exists(folder, "package.json") && manifestIn(folder).workspaces !== undefined);
}

/** The nearest folder that lists packages. Failing that, the outermost whose tsconfig lists projects. */
export function workspaceAround(start: string): string | undefined {
  const folders = foldersAround(start);
  const listsProjects = (folder: string): boolean =>
    exists(folder, "tsconfig.json") && textOf(folder, "tsconfig.json").includes('"references"');
  return folders.find(listsPackages) ?? folders.findLast(listsProjects);
}
