import fs from "node:fs";
import path from "node:path";
import { defineConfig, type Rolldown, type UserConfig } from "tsdown";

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

/** Puts each `x.browser.ts` in the place of its `x.ts`. */
const browserVariants = {
  name: "browser-variants",
  resolveId(source: string, importer: string | undefined) {
    const variant = importer && path.resolve(path.dirname(importer), source.replace(/\.ts$/, ".browser.ts"));
    return variant && source.endsWith(".ts") && fs.existsSync(variant) ? variant : undefined;
  },
};

/** Heads a bundle with the licence of every package in it. */
const licenceNotices: Rolldown.Plugin = {
  name: "licence-notices",
  generateBundle(_, bundle) {
    for (const chunk of Object.values(bundle)) {
      if (chunk.type !== "chunk") continue;
      const folders = chunk.moduleIds.flatMap((id) => /^.*node_modules[\\/](?:@[^\\/]+[\\/])?[^\\/]+/.exec(id) ?? []);
      const notices = [...new Set(folders)].sort().map((folder) => {
        const { name } = JSON.parse(fs.readFileSync(path.join(folder, "package.json"), "utf8"));
        return `${name}\n\n${fs.readFileSync(path.join(folder, "LICENSE"), "utf8")}`;
      });
      chunk.code = `/*! This script holds code from these packages.\n\n${notices.join("\n")}*/\n${chunk.code}`;
    }
  },
};

function entriesIn(folder: string): [name: string, file: string][] {
  const files = fs.existsSync(folder) ? fs.readdirSync(folder).filter((file) => file.endsWith(".ts")) : [];
  return files.map((file) => [path.basename(file, ".ts"), `${folder}/${file}`]);
}

export default defineConfig([
  // Each runtime entry is one whole file: it loads fastest, and a bundler cannot skip its start-up. They share one registry.
  ...entriesIn("runtime/entries").map(([name, file]) => ({
    ...common,
    entry: { [name]: file },
    banner: RUNTIME_BANNER,
    minify: INLINE_CONSTANTS,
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
      ...Object.fromEntries(entriesIn("transformer/hosts/entries")),
    },
    shims: true,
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
  {
    ...common,
    entry: { cli: "cli/main.ts" },
    format: "esm",
    dts: false,
    outputOptions: { chunkFileNames: "chunks/cli-[name]-[hash].js" },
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
    plugins: [licenceNotices],
  },
]);
