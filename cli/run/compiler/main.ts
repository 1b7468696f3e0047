// The compiler's process. It compiles the project of one source, and those that it refers to, with timing, into the store.
import fs from "node:fs";
import path from "node:path";
import { formatBySyntax, formatOf } from "../../../agent/typescript/format.ts";
import { typeScriptFor } from "../../../agent/typescript/installed.ts";
import { isSource } from "../../../agent/typescript/sources.ts";
import { REFUSED, readStored, type Stored, storeFor, writeStored } from "../../../agent/typescript/store.ts";
import { withMap } from "../../../agent/typescript/with-map.ts";
import { TimedError } from "../../../transformer/core/errors.ts";
import { lineFinder } from "../../../transformer/core/lines.ts";
import { packageTypeOf } from "../../../transformer/core/project.ts";
import { realPath } from "../../../transformer/core/real-path.ts";
import type { InstalledTypeScript } from "../../../transformer/hosts/find.ts";
import { settings } from "../../../transformer/hosts/node/settings.ts";
import { whyTooLarge } from "../../../transformer/hosts/node/size-limit.ts";
import { readSource } from "../../../transformer/hosts/read-source.ts";
import type { Attempt, Compiled, Compiler } from "../../typescript/compiler.ts";
import { loadCompiler } from "../../typescript/load.ts";
import { optionsToRun } from "./options.ts";
import { searchWarning } from "./own-search.ts";
import { lists, type Project, projectOf, projectsFrom, whyRefused } from "./project.ts";

const requested = process.argv[2];
const isForRequire = process.argv[3] === "true";
const store = storeFor(isForRequire);
const problems = new Map<string, Pick<Stored, "error" | "whyUntimed">>();

/** After the entry, a file that the project does not list is often one of a folder that is loaded whole. */
function extraRoots(given: Project): string[] {
  if (lists(given, requested)) return [];
  const folder = path.dirname(requested);
  const neighbours = fs.existsSync(store) ? fs.readdirSync(folder).map((name) => path.join(folder, name)) : [];
  return [requested, ...neighbours.filter(isSource)];
}

const attempt: Attempt = (time, file, text) => {
  try {
    const whyUntimed = whyTooLarge(file, text);
    if (!whyUntimed) return time();
    problems.set(file, { whyUntimed });
  } catch (error) {
    const isBadTag = error instanceof TimedError && !error.isSyntaxError;
    problems.set(file, { [isBadTag ? "error" : "whyUntimed"]: (error as Error).message });
  }
  return undefined;
};

/** With no tsconfig to say otherwise, an import of types alone does not make an ES module. */
function withoutEmptyExport(script: string): string {
  const at = `\n${script}`.lastIndexOf("\nexport {};\n");
  return at >= 0 && formatBySyntax(script) === "module" && formatBySyntax(script.slice(0, at)) === "commonjs"
    ? script.slice(0, at)
    : script;
}

function save({ file, outputs, syntaxError }: Compiled, { configFile, options }: Project): void {
  const [output, script] = [...outputs].find(([name]) => !name.endsWith(".map")) ?? [];
  if (!output || !script) return;
  const [source, text] = [realPath(file), readSource(file)];
  const code = configFile ? script : withoutEmptyExport(script);
  const { paths, baseUrl, pathsBasePath } = options;
  writeStored(store, source, realPath(output), {
    code: withMap(code, source, JSON.parse(outputs.get(`${output}.map`) as string)),
    format: isForRequire ? formatBySyntax(code) : formatOf(source, code),
    aliases: { paths: { ...(baseUrl && { "*": ["*"] }), ...paths }, base: String(baseUrl ?? pathsBasePath) },
    warning: searchWarning(text, settings.pathFromRoot(source), options.outDir),
    ...problems.get(file),
    ...(syntaxError && { error: `${source}:${lineFinder(text)(syntaxError.at).line}: ${syntaxError.message}` }),
  });
}

const isCts = (file: string): boolean => file.endsWith(".cts");

/** The package of `mainFile` says what kind of module the project's files are. */
function compile(compiler: Compiler, given: Project, mainFile: string, roots: string[] = []): void {
  const fileNames = [...roots, ...given.fileNames];
  const format = !given.configFile && isCts(mainFile) ? "commonjs" : packageTypeOf(mainFile);
  const options = optionsToRun(compiler, given, { format, isForRequire, outDir: store });
  if (roots.some((file) => /\.[cm]?jsx?$/.test(file))) options.allowJs = true;
  // With no tsconfig, `.cts` files need other options than the rest do.
  const suits = (file: string): boolean => given.configFile !== undefined || isCts(file) === isCts(mainFile);
  const isNew = (file: string): boolean => suits(file) && !readStored(store, realPath(file));
  for (const each of compiler.timing(settings, attempt)({ ...given, fileNames, options }, isNew, "all"))
    save(each, given);
}

async function main(): Promise<void> {
  const compiler = await loadCompiler(typeScriptFor(requested) as InstalledTypeScript);
  const own = projectOf(compiler, requested);
  const [, ...referenced] = own.configFile && own.projectReferences ? projectsFrom(compiler, own.configFile) : [];
  const [refusal] = [own, ...referenced].flatMap((project) => whyRefused(project) ?? []);
  if (refusal) {
    console.error(refusal);
    process.exitCode = REFUSED;
  } else {
    const roots = extraRoots(own);
    for (const project of referenced) compile(compiler, project, project.fileNames[0] ?? requested);
    compile(compiler, own, requested, roots);
  }
  compiler.release();
}

main();
