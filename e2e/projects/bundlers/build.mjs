// node build.mjs TOOL [ENTRY] [PLUGIN_OPTIONS]: bundles the entry as dist/main.cjs. Options of `null` mean no plugin.
// BESIDE names another plugin to add.
import fs from "node:fs";
import path from "node:path";

const [tool, entry = "src/main.ts", given = "{}"] = process.argv.slice(2);
const root = import.meta.dirname;
const input = path.join(root, entry);
const dir = path.join(root, "dist");
const options = JSON.parse(given);
const beside = process.env.BESIDE ? [(await import(process.env.BESIDE)).default()] : [];
const timed = async (name) => (options ? [(await import(`ts-timed/${name}`)).default(options), ...beside] : []);
const naming = { dir, entryFileNames: "main.cjs", format: "cjs" };
const output = { ...naming, sourcemap: true };

function pack(bundler, rules, plugins) {
  const config = {
    mode: "production",
    context: root,
    entry: input,
    target: "node",
    devtool: "source-map",
    optimization: { minimize: false },
    output: { path: dir, filename: "main.cjs" },
    resolve: { extensions: [".ts", ".tsx", ".js"] },
    module: { rules },
    plugins,
  };
  return new Promise((resolve, reject) =>
    bundler(config, (error, stats) => {
      if (error || stats.hasErrors()) return reject(error ?? new Error(stats.toString("errors-warnings")));
      if (stats.hasWarnings()) console.error(stats.toString("errors-warnings"));
      resolve();
    }),
  );
}

const webpack = async (use, plugins) => pack((await import("webpack")).default, [{ test: /\.tsx?$/, use }], plugins);
const rollup = async (plugins, external) =>
  (await (await import("rollup")).rollup({ input, plugins, external })).write(output);
const jsc = { target: "es2022", parser: { syntax: "typescript", tsx: true }, transform: { react: { pragma: "h" } } };
const swcLoader = { loader: "swc-loader", options: { jsc } };

const tools = {
  async vite() {
    const build = { ssr: input, sourcemap: true, rolldownOptions: { output: naming } };
    await (await import("vite")).build({ root, logLevel: "warn", plugins: await timed("vite"), build });
  },
  async rolldown() {
    const plugins = await timed("rolldown");
    await (await import("rolldown")).build({ cwd: root, input, platform: "node", plugins, output });
  },
  async rollup() {
    const { default: esbuild } = await import("rollup-plugin-esbuild");
    await rollup([esbuild(), ...(await timed("rollup"))]);
  },
  async esbuild() {
    await (await import("esbuild")).build({
      absWorkingDir: root,
      entryPoints: [input],
      outfile: path.join(dir, "main.cjs"),
      bundle: true,
      platform: "node",
      sourcemap: true,
      plugins: await timed("esbuild"),
    });
  },
  async rspack() {
    const rules = [{ test: /\.tsx?$/, loader: "builtin:swc-loader", options: { jsc } }];
    await pack((await import("@rspack/core")).rspack, rules, await timed("rspack"));
  },
  webpack: async () => webpack([swcLoader], await timed("webpack")),
  loader: () => webpack([swcLoader, ...(options ? [{ loader: "ts-timed/loader", options }] : [])], []),
  "webpack+ts-loader": async () => webpack("ts-loader", await timed("webpack")),
  "webpack+transpileOnly": async () =>
    webpack({ loader: "ts-loader", options: { transpileOnly: true } }, await timed("webpack")),
  "loader+ts-loader": () => webpack(["ts-loader", "ts-timed/loader"], []),
  async "transformer+ts-loader"() {
    const { default: transformer } = await import("ts-timed/transformer");
    const getCustomTransformers = (program) => ({ before: [transformer(program, options)] });
    await webpack({ loader: "ts-loader", options: { getCustomTransformers } }, []);
  },
  async "transformer+rollup"() {
    const { default: typescript } = await import("@rollup/plugin-typescript");
    const { default: transformer } = await import("ts-timed/transformer");
    const transformers = (program) => ({ before: [transformer(program, options)] });
    await rollup([typescript({ transformers })], ["ts-timed/runtime"]);
  },
};

fs.rmSync(dir, { recursive: true, force: true });
await tools[tool]();
