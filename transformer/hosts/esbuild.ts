// `ts-timed/esbuild`. Its types name nothing of esbuild's, so that they hold whichever version is installed.
import fs from "node:fs/promises";
import path from "node:path";
import type { ImportKind, OnLoadResult, PartialMessage, PluginBuild, ResolveResult } from "esbuild";
import { TimedError, UNTIMED } from "../core/errors.ts";
import { LINE_BREAK } from "../core/lines.ts";
import type { PluginOptions } from "../core/plugin-options.ts";
import { relativePath } from "../core/real-path.ts";
import { RUNTIME } from "../core/runtime-name.ts";
import { resolveSettings, type Settings } from "../core/settings.ts";
import { COMPONENT } from "../text/component-blocks.ts";
import { isLanguage, type Language, languageOf, SCRIPT } from "../text/language.ts";
import type { HostAnswers } from "../text/transform-text.ts";
import { ownFile, requiringByLink } from "./own-package.ts";
import { timeSource, wouldBeTimed } from "./source.ts";
import { inlineMapComment, throughOwnMap } from "./source-map.ts";

const NAME = "ts-timed";

type Importing = [Settings, HostAnswers];

/** `undefined` if esbuild does not load the file as code. The longest extension with a loader wins, as in `.worker.js`. */
function languageIn({ initialOptions: { loader = {} } }: PluginBuild, file: string): Language | undefined {
  const parts = path.basename(file).split(".").slice(1);
  const extensions = parts.length > 0 ? parts.map((_, index) => `.${parts.slice(index).join(".")}`) : [""];
  const named = extensions.map((extension) => loader[extension]).find((each) => each && each !== "default");
  if (named) return isLanguage(named) ? named : undefined;
  return SCRIPT.test(file) || parts.length === 0 ? languageOf(file) : undefined;
}

function resolveRuntime(build: PluginBuild, kind: ImportKind): Promise<ResolveResult> {
  return build.resolve(RUNTIME, { kind, resolveDir: ownFile(".") });
}

/** How a file gets the runtime. esbuild bundles a `require` or an `import` alike, but may leave the runtime out. */
function importing(build: PluginBuild, settings: Settings, isRuntimeExternal: boolean): Importing {
  const { bundle, platform, outfile = "", outExtension, format } = build.initialOptions;
  if (bundle) {
    const isEsm = format ? format === "esm" : platform === "neutral";
    return isEsm && isRuntimeExternal ? [requiringByLink(settings), { fallback: "module" }] : [settings, {}];
  }
  if (format === "esm") return [settings, { known: "module" }];
  const extension = outExtension?.[".js"] ?? path.extname(outfile);
  return [settings, { fallback: extension === ".mjs" ? "module" : extension === ".cjs" ? "commonjs" : undefined }];
}

function asMessages(error: TimedError, file: string, text: string, suffix = ""): PartialMessage[] {
  const lines = text.split(LINE_BREAK);
  return error.problems.map(({ message, line, column }) => {
    const lineText = lines[line - 1];
    return {
      text: message + suffix,
      location: { file, line, column: Buffer.byteLength(lineText.slice(0, column - 1)), lineText },
    };
  });
}

/** What `onLoad` gives for a file. esbuild takes a source map only as a comment. */
function load(text: string, file: string, language: Language, [settings, clues]: Importing): OnLoadResult {
  const warnings: PartialMessage[] = [];
  const onUnreadable = (error: TimedError): void => void warnings.push(...asMessages(error, file, text, UNTIMED));
  try {
    const result = timeSource(text, file, settings, { ...clues, language, onUnreadable });
    if (!result) return { warnings };
    const fromFile = (source: string): string => relativePath(path.dirname(file), source);
    return { contents: result.code + inlineMapComment(throughOwnMap(result.map, file), fromFile), warnings };
  } catch (error) {
    if (!(error instanceof TimedError)) throw error;
    return { errors: asMessages(error, file, text), warnings };
  }
}

/** A file goes to the first plugin that loads it, and to no other. So say when that matters. */
function watchOtherPlugins(build: PluginBuild, root: string, settings: Settings, offered: Set<string>): void {
  const { plugins = [] } = build.initialOptions;
  const later = plugins.slice(plugins.findIndex(({ name }) => name === NAME) + 1).filter(({ name }) => name !== NAME);
  if (later.length > 0) {
    const names = later.map(({ name }) => name).join(", ");
    const text = `Put timed() last in \`plugins\`. The plugins after it (${names}) cannot load a file that it has timed`;
    build.onStart(() => ({ warnings: [{ text }] }));
  }
  if (plugins[0]?.name === NAME) return;
  build.initialOptions.metafile = true;
  build.onEnd(async ({ metafile }) => {
    const errors: PartialMessage[] = [];
    for (const input of Object.keys(metafile?.inputs ?? {})) {
      const file = path.resolve(root, input);
      const language = languageIn(build, file);
      if (offered.has(file) || !(language || COMPONENT.test(file)) || !settings.includes(file)) continue;
      const source = await fs.readFile(file, "utf8").catch(() => "");
      if (!wouldBeTimed(source, file, settings, language)) continue;
      const text = `Another plugin loads ${input}, so it is not timed. Leave it out with the \`exclude\` option, or have that plugin call ts-timed/transform`;
      errors.push({ text });
    }
    return { errors };
  });
}

/** Gives the name that it takes the input for. */
function timeStdin(build: PluginBuild, root: string, settings: Settings): string[] {
  const { stdin, packages, external = [] } = build.initialOptions;
  const language = stdin?.loader ?? "js";
  if (!stdin || !(isLanguage(language) || language === "default")) return [];
  const named = stdin.sourcefile && SCRIPT.test(stdin.sourcefile) && stdin.sourcefile;
  const file = path.resolve(root, stdin.resolveDir ?? ".", named || `stdin.${language}`);
  // `build.resolve` cannot be called this early.
  const isRuntimeExternal = packages === "external" || external.some((name) => /^(ts-timed|\*$)/.test(name));
  const text = Buffer.from(stdin.contents).toString();
  const how = importing(build, settings, isRuntimeExternal);
  const { contents, ...messages } = load(text, file, isLanguage(language) ? language : languageOf(file), how);
  if (contents) build.initialOptions.stdin = { ...stdin, contents };
  build.onStart(() => messages);
  return [file];
}

function setUp(build: PluginBuild, options: PluginOptions | undefined): void {
  const { absWorkingDir: root = process.cwd(), bundle } = build.initialOptions;
  const settings = resolveSettings(options, root);
  if (!settings.enabled) return;
  const offered = new Set<string>(timeStdin(build, root, settings));
  watchOtherPlugins(build, root, settings, offered);

  build.onResolve({ filter: new RegExp(`^${RUNTIME}$`) }, async ({ kind, importer }) => {
    // Our own question has no importer. A dependency that was timed in its own build keeps its own runtime.
    const resolved = importer && settings.includes(importer) ? await resolveRuntime(build, kind) : undefined;
    return resolved?.errors.length === 0 ? resolved : undefined;
  });

  let runtime: Promise<ResolveResult> | undefined;
  build.onLoad({ filter: /(?:)/, namespace: "file" }, async ({ path: file, with: attributes }) => {
    offered.add(file);
    const language = attributes?.type ? undefined : languageIn(build, file);
    if (!language || !settings.includes(file)) return undefined;
    const text = await fs.readFile(file, "utf8");
    if (!settings.wants(file, text)) return undefined;
    if (bundle) runtime ??= resolveRuntime(build, "import-statement");
    const isRuntimeExternal = (await runtime)?.external === true;
    return { ...load(text, file, language, importing(build, settings, isRuntimeExternal)), loader: "default" };
  });

  build.onEnd(async ({ errors, metafile }) => {
    const inputs = Object.keys(metafile?.inputs ?? {}).map((input) => path.resolve(root, input));
    const texts = errors.length > 0 ? [] : settings.includeWarnings([...offered, ...inputs]);
    return { warnings: texts.map((text) => ({ text })) };
  });
}

export default function timed(options?: PluginOptions): { name: string; setup(build: object): void } {
  resolveSettings(options); // A bad option fails at once.
  return { name: NAME, setup: (build) => setUp(build as PluginBuild, options) };
}
