// The compiler's process. It compiles the project of one source, with timing, into the store.
import fs from "node:fs";
import path from "node:path";
import { formatBySyntax, formatOf } from "../../../agent/typescript/format.ts";
import { isSource } from "../../../agent/typescript/resolve.ts";
import { withMap } from "../../../agent/typescript/source-map.ts";
import { readStored, type Stored, storeFor, versionOf, writeStored } from "../../../agent/typescript/store.ts";
import { TimedError } from "../../../transformer/core/errors.ts";
import { packageTypeOf } from "../../../transformer/core/project.ts";
import { realPath } from "../../../transformer/core/real-path.ts";
import { settings } from "../../../transformer/hosts/node/settings.ts";
import { whyTooLarge } from "../../../transformer/hosts/node/size-limit.ts";
import { aliasesIn } from "./aliases.ts";
import type { Compiler, Job, Output, Project } from "./api.ts";
import { optionsToRun } from "./options.ts";
import { compilerFor, lists, projectOf } from "./project.ts";

const requested = process.argv[2];
const isForRequire = process.argv[3] === "true";
const store = storeFor(isForRequire);
/** Most programs need only what their entry imports. One that asks again may load many files by computed names. */
const isFirstRequest = !fs.existsSync(store);

/** A file that the project does not list, and that no import has led to, is often one of a folder that is loaded whole. */
function extraRoots(given: Project): string[] {
  if (lists(given, requested)) return [];
  const folder = path.dirname(requested);
  const neighbours = isFirstRequest ? [] : fs.readdirSync(folder).map((name) => path.join(folder, name));
  return [requested, ...neighbours.filter(isSource)];
}

function compile(compiler: Compiler): void {
  const given = projectOf(compiler, requested);
  const options = optionsToRun(given, { format: packageTypeOf(requested), isForRequire, outDir: store });
  const compilesJs = options.allowJs ?? options.checkJs;
  if (/\.[cm]?jsx?$/.test(requested)) options.allowJs = true;
  const project = { ...given, options, fileNames: [...given.fileNames, ...extraRoots(given)] };
  const resolve = compiler.resolver(project);
  const problems = new Map<string, Pick<Stored, "error" | "warning">>();

  const alone = { ...project, fileNames: [requested], options: { ...options, noLib: true, lib: undefined, types: [] } };
  const imported = isFirstRequest ? new Set(compiler.filesOf(alone)) : undefined;

  function wants(file: string): boolean {
    // The loader never asks for JavaScript. It runs a file as it is, unless the store has it.
    const isWanted = isSource(file) ? (imported?.has(file) ?? true) : compilesJs && /\.[cm]?js$/.test(file);
    return (isWanted || path.resolve(file) === requested) && !readStored(store, realPath(file));
  }

  const attempt: Job["attempt"] = (file, text, time) => {
    try {
      const warning = whyTooLarge(file, text);
      if (!warning) return time();
      problems.set(file, { warning });
    } catch (error) {
      const isBadTag = error instanceof TimedError && !error.isSyntaxError;
      problems.set(file, { [isBadTag ? "error" : "warning"]: (error as Error).message });
    }
    return undefined;
  };

  function onOutput({ file, map, timingMap, syntaxError, ...output }: Output): void {
    const source = realPath(file);
    // With no tsconfig to say otherwise, an import of types alone does not make an ES module.
    const code = given.configFile ? output.code : output.code.replace(/^export \{\};$/m, "");
    const format = isForRequire ? formatBySyntax(code) : formatOf(source, code);
    writeStored(store, source, {
      version: versionOf(source),
      code: withMap(code, source, map, timingMap),
      format,
      aliases: aliasesIn(code, source, options.outDir as string, (specifier) => resolve(specifier, file, format)),
      ...problems.get(file),
      ...(syntaxError && { error: `${source}:${syntaxError.line}: ${syntaxError.message}` }),
    });
  }
  compiler.emit(project, { settings, wants, attempt, onOutput });
}

const compiler = compilerFor(requested) as Compiler;
compile(compiler);
compiler.close();
