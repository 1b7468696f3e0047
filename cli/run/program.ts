// What to start for `timed run FILE`, and with which support for TypeScript.

import fs from "node:fs";
import Module, { createRequire } from "node:module";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { INSTALL_ADVICE, typeScriptFor } from "../../agent/typescript/installed.ts";
import { completed, isSource } from "../../agent/typescript/sources.ts";
import { findPackage } from "../../transformer/hosts/find.ts";
import { ownFile } from "../../transformer/hosts/own-package.ts";
import { Failure } from "../failure.ts";

export interface Program {
  command: string;
  args: string[];
  /** The absolute path of the file that it runs, if that is known. */
  file?: string;
  /** It runs with our own loader for TypeScript. */
  isCompiledByUs?: boolean;
  /** What its compiler cannot run, in case it fails at the start. */
  limits?: string;
}

/** As Node does, it takes a name without its extension, and a folder. */
function findFile(name: string): string {
  const whole = path.resolve(name);
  try {
    return createRequire(whole).resolve(whole);
  } catch {
    const source = completed(whole, undefined);
    if (source) return source;
    if (fs.existsSync(whole)) throw new Failure(`${name}: this folder has no main file`);
    const advice = /^[\w-]+$/.test(name) ? `; for a command, write \`timed run -- ${name}\`` : "";
    throw new Failure(`${name}: no such file${advice}`);
  }
}

/** tsx does not make of a file what tsc does, so it runs only what tsc is not set up to. */
async function suitsTsc(file: string): Promise<boolean> {
  const installed = typeScriptFor(file);
  if (!installed) return false;
  const { projectOf, whyRefused } = await import("./compiler/project.ts");
  const compiler = await (await import("../typescript/load.ts")).loadCompiler(installed);
  const project = projectOf(compiler, file);
  compiler.release();
  const refusal = whyRefused(project);
  if (refusal) throw new Failure(refusal);
  const { configFile, options } = project;
  const emitsScripts = !options.noEmit && !options.emitDeclarationOnly;
  return configFile !== undefined && (emitsScripts || options.emitDecoratorMetadata === true);
}

async function loaderFor(name: string, file: string): Promise<{ flags: string[]; limits?: string }> {
  const tsx = findPackage("tsx", path.dirname(file));
  if (tsx && !(await suitsTsc(file)))
    return { flags: ["--import", pathToFileURL(createRequire(tsx).resolve("tsx")).href] };
  const flags = ["--require", ownFile("node/typescript.cjs")];
  if (tsx) return { flags, limits: `It was compiled as by tsc. For tsx, write \`timed run -- tsx ${name}\`` };
  if (typeScriptFor(file)) return { flags };
  if ("stripTypeScriptTypes" in Module && !file.endsWith("x")) {
    return { flags, limits: `If it needs more than Node's type stripping, ${INSTALL_ADVICE}` };
  }
  throw new Failure(`${name}: Node ${process.versions.node} cannot run this without a compiler; ${INSTALL_ADVICE}`);
}

export async function programFor([name, ...args]: string[], isCommand: boolean): Promise<Program> {
  if (isCommand) return { command: name, args };
  const file = findFile(name);
  const { flags = [], limits } = isSource(file) ? await loaderFor(name, file) : {};
  // The name as given keeps `process.argv[1]` as it is without us, also through a link.
  const entry = isSource(file) && !isSource(name) ? file : path.resolve(name);
  return {
    command: process.execPath,
    args: [...flags, entry, ...args],
    file,
    limits,
    isCompiledByUs: flags[0] === "--require",
  };
}
