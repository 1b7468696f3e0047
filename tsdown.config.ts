import fs from "node:fs";
import path from "node:path";
import { defineConfig, Rolldown, type UserConfig } from "tsdown";
import manifest from "./package.json" with { type: "json" };
import { capturedGlobals } from "./scripts/captured-globals.ts";
import { licenceNotices } from "./scripts/licence-notices.ts";

const common: UserConfig = {
  format: ["esm", "cjs"],
  target: "es2022",
  fixedExtension: false,
  dts: { oxc: true },
  logLevel: "warn",
  outputOptions: { strict: true },
};

/** The plugin knows its own runtime by this line, and never instruments it. */
const RUNTIME_BANNER = { js: "// ts-timed runtime" };

/** Keeps names and layout. A named constant costs V8's inlining budget on the hot path, and bytes in a bundle. */
const INLINE_CONSTANTS = { compress: true, mangle: false, codegen: { removeWhitespace: false } };

/** The runtime starts its watchdog from this text. */
const watchdogScript = await Rolldown.build({
  input: "runtime/outputs/node/watchdog/entry.ts",
  platform: "node",
  write: false,
  output: { format: "cjs", minify: true, strict: true },
}).then(({ output }) => output[0].code);

/** Node reads a file faster if all of it is ASCII. */
function inAscii(code: string): string {
  return code.replace(/[^\0-\x7f]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`);
}

/** Puts each `x.browser.ts` in the place of its `x.ts`. */
const browserVariants = {
  name: "browser-variants",
  resolveId(source: string, importer: string | undefined) {
    const variant = importer && path.resolve(path.dirname(importer), source.replace(/\.ts$/, ".browser.ts"));
    return variant && source.endsWith(".ts") && fs.existsSync(variant) ? variant : undefined;
  },
};

const bundledParser = {
  name: "bundled-parser",
  resolveId: (source: string) =>
    source.endsWith("/babel/parser.ts") ? path.resolve("transformer/hosts/node/bundled-parser.ts") : undefined,
};

/** The entries of `dist/node` that Node loads into the program's threads. Each hands itself to `realm.ts`. */
const IN_REALM = [
  "preload",
  "install",
  "hooks",
  "held-preloads",
  "typescript",
  "typescript-hooks",
  "loading-hooks",
  "io",
];

function realmIntro({ isEntry, name }: { isEntry: boolean; name: string }): string {
  const load = `require("./realm.cjs").load("./${name}.cjs")`;
  return isEntry && IN_REALM.includes(name) ? `if (!module.isInRealm) return void (module.exports = ${load});` : "";
}

/** The files of `transformer/hosts` that are entries of the package. */
const HOSTS = ["vite", "rollup", "rolldown", "esbuild", "webpack", "rspack", "loader", "register", "vitest-projects"];

function entriesIn(folder: string): [name: string, file: string][] {
  const files = fs.existsSync(folder) ? fs.readdirSync(folder).filter((file) => file.endsWith(".ts")) : [];
  return files.map((file) => [path.basename(file, ".ts"), `${folder}/${file}`]);
}

const bundles: UserConfig[] = [
  // Each runtime entry is one whole file: it loads fastest, and a bundler cannot skip its start-up. They share their state.
  ...entriesIn("runtime/entries").map(([name, file]) => ({
    ...common,
    entry: { [name]: file },
    banner: RUNTIME_BANNER,
    minify: INLINE_CONSTANTS,
    define: { ...capturedGlobals.define, WATCHDOG_SCRIPT: JSON.stringify(inAscii(watchdogScript)) },
    outputOptions: {
      strict: true,
      // Comments would be a quarter of what each process reads at its start.
      comments: { jsdoc: false },
      intro: ({ fileName }: { fileName: string }) => (/\.c?js$/.test(fileName) ? capturedGlobals.intro : ""),
    },
  })),
  ...["index", "runtime"].map(
    (name): UserConfig => ({
      ...common,
      entry: { [`${name}.browser`]: `runtime/entries/${name}.ts` },
      format: "esm",
      platform: "neutral",
      dts: false,
      banner: RUNTIME_BANNER,
      plugins: [browserVariants],
      minify: INLINE_CONSTANTS,
    }),
  ),
  {
    ...common,
    entry: {
      transformer: "transformer/typescript/index.ts",
      babel: "transformer/babel/index.ts",
      transform: "transformer/text/index.ts",
      ...Object.fromEntries(HOSTS.map((name) => [name, `transformer/hosts/${name}.ts`])),
    },
    copy: "transformer/hosts/runtime-link.js",
    shims: true,
    deps: { onlyBundle: false },
    checks: { mixedExports: false, pluginTimings: false },
    outputOptions: (options, format) => ({
      ...options,
      strict: true,
      chunkFileNames: `chunks/[name]-[hash].${format === "cjs" ? "cjs" : "js"}`,
      // `require` gives a lone default export as the module itself. Compiled `import`s look for it under `default`.
      footer: ({ exports, isEntry, fileName }) =>
        isEntry && fileName.endsWith(".cjs") && exports.join() === "default"
          ? "module.exports.default = module.exports;"
          : "",
    }),
  },
  { ...common, entry: { cli: "cli/bin.ts" }, format: "esm", dts: false },
  {
    ...common,
    entry: { main: "cli/main.ts" },
    outDir: "dist/command",
    format: "cjs",
    dts: false,
    shims: true,
    deps: { onlyBundle: false },
    outputOptions: { strict: true, chunkFileNames: "[name]-[hash].cjs" },
  },
  // What runs inside a user's program, for `ts-timed/register` and `timed run`. It is CommonJS, which `--require` takes.
  // It holds its own copy of each library, or a program that uses one too would find it loaded already, and untimed.
  {
    ...common,
    entry: {
      ...Object.fromEntries(["transformer/hosts/node/entries", "agent/entries"].flatMap(entriesIn)),
      compile: "cli/run/compiler/main.ts",
    },
    outDir: "dist/node",
    format: "cjs",
    dts: false,
    shims: true,
    deps: { alwaysBundle: Object.keys(manifest.dependencies), onlyBundle: false },
    plugins: [bundledParser],
    outputOptions: { strict: true, chunkFileNames: "[name]-[hash].cjs", intro: realmIntro },
  },
  // The sources of the output word `io`. They are one file, which the runtime loads without the agent's chunks.
  {
    ...common,
    entry: { io: "io/start.ts" },
    outDir: "dist/node",
    format: "cjs",
    dts: false,
    shims: true,
    outputOptions: { strict: true, intro: realmIntro },
  },
  // The HTML report's script, with the plotting library inside, so that users install nothing for it.
  {
    ...common,
    entry: { page: "cli/page/main.ts" },
    format: "iife",
    platform: "browser",
    dts: false,
    minify: true,
    deps: { onlyBundle: false },
    copy: "cli/page/page.css",
    outputOptions: { entryFileNames: "page.js" },
  },
];

export default defineConfig(bundles.map((bundle) => ({ ...bundle, plugins: [bundle.plugins, licenceNotices] })));
