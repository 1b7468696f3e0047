import fs from "node:fs/promises";
import path from "node:path";
import { TimedError } from "../core/errors.ts";
import type { PluginOptions } from "../core/plugin-options.ts";
import { resolveSettings, type Settings } from "../core/settings.ts";
import { inlineMapComment } from "./inline-map.ts";
import { COMPONENT, SCRIPT, timeSource } from "./source.ts";

/** As much of esbuild's `PluginBuild` as is used here. */
interface Build {
  initialOptions: {
    absWorkingDir?: string;
    loader?: Record<string, string>;
    metafile?: boolean;
    plugins?: { name: string }[];
    stdin?: { contents: string | Uint8Array; sourcefile?: string; resolveDir?: string; loader?: string };
  };
  onStart(callback: () => unknown): void;
  onLoad(options: object, callback: (args: { path: string; with?: { type?: string } }) => Promise<unknown>): void;
  onEnd(callback: (result: { metafile?: { inputs: object } }) => Promise<unknown>): void;
}

const NAME = "ts-timed";
const CODE_LOADER = /^(?:[jt]sx?|default)$/;

/** esbuild takes a source map only as a comment. */
async function timedContents(text: string, file: string, settings: Settings): Promise<string | undefined> {
  const result = await timeSource(text, file, settings);
  if (!result) return undefined;
  return result.code + inlineMapComment({ ...result.map, sources: [path.basename(file)] });
}

function asMessages(error: unknown, file: string, text: string): object[] {
  if (!(error instanceof TimedError)) throw error;
  const lines = text.split(/\r\n|[\n\r\u2028\u2029]/);
  return error.problems.map(({ message, line, column }) => {
    const lineText = lines[line - 1];
    return {
      text: message,
      location: { file, line, column: Buffer.byteLength(lineText.slice(0, column - 1)), lineText },
    };
  });
}

/** A file goes to the first plugin that loads it, and to no other. So say when that matters. */
function watchOtherPlugins(build: Build, root: string, settings: Settings, offered: Set<string>): void {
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
    const errors: object[] = [];
    for (const input of Object.keys(metafile?.inputs ?? {})) {
      const file = path.resolve(root, input);
      if (offered.has(file) || !(SCRIPT.test(file) || COMPONENT.test(file)) || !settings.includes(file)) continue;
      if (!(await timeSource(await fs.readFile(file, "utf8").catch(() => ""), file, settings))) continue;
      const text = `Another plugin loads ${input}, so it is not timed. Leave it out with the \`exclude\` option, or have that plugin call ts-timed/transform`;
      errors.push({ text });
    }
    return { errors };
  });
}

async function setUp(build: Build, options: PluginOptions | undefined): Promise<void> {
  const { absWorkingDir: root = process.cwd(), loader, stdin } = build.initialOptions;
  const settings = resolveSettings(options, root);
  if (!settings.enabled) return;
  const offered = new Set<string>();
  watchOtherPlugins(build, root, settings, offered);
  build.onLoad({ filter: SCRIPT, namespace: "file" }, async ({ path: file, with: attributes }) => {
    offered.add(file);
    const isCode = !attributes?.type && CODE_LOADER.test(loader?.[path.extname(file)] ?? "default");
    if (!isCode || !settings.includes(file)) return undefined;
    const text = await fs.readFile(file, "utf8");
    try {
      const contents = await timedContents(text, file, settings);
      return contents ? { contents, loader: "default" } : undefined;
    } catch (error) {
      return { errors: asMessages(error, file, text) };
    }
  });
  if (stdin && CODE_LOADER.test(stdin.loader ?? "js")) {
    const named = stdin.sourcefile && SCRIPT.test(stdin.sourcefile) && stdin.sourcefile;
    const file = path.resolve(root, stdin.resolveDir ?? ".", named || `stdin.${stdin.loader ?? "js"}`);
    const contents = await timedContents(Buffer.from(stdin.contents).toString(), file, settings);
    if (contents) build.initialOptions.stdin = { ...stdin, contents };
  }
}

export function esbuildPlugin(options: PluginOptions | undefined): {
  name: string;
  setup(build: Build): Promise<void>;
} {
  resolveSettings(options); // A bad option fails at once.
  return { name: NAME, setup: (build) => setUp(build, options) };
}
