// Builds the small programs that its parent process sends. A job is { root, entry, options, config }: `options` are
// the plugin's, or null for no plugin, and `config` is the source text of settings to add to the tool's own. Each is
// written to ROOT/out/main.mjs, or to main.cjs by webpack and Rspack.
import { createRequire } from "node:module";
import path from "node:path";

async function viaRollup(build, { root, input, timed, config }, warnings) {
  const plugins = [...(config.plugins ?? []), ...timed];
  const bundle = await build({ input, onwarn: ({ message }) => warnings.push(message), ...config, plugins });
  await bundle.write({ file: path.join(root, "out/main.mjs"), format: "es", sourcemap: true });
  return bundle.cache;
}

async function viaWebpack(bundler, { root, input, timed, config }, warnings) {
  const compiler = bundler({
    mode: "none",
    context: root,
    entry: input,
    target: "node",
    devtool: "source-map",
    resolveLoader: { modules: [path.join(import.meta.dirname, "node_modules")] },
    output: { path: path.join(root, "out"), filename: "main.cjs", devtoolModuleFilenameTemplate: "[resource-path]" },
    plugins: timed,
    ...config,
  });
  const stats = await new Promise((resolve, reject) =>
    compiler.run((error, result) => compiler.close(() => (error ? reject(error) : resolve(result.toJson())))),
  );
  if (stats.errors.length > 0) throw new Error(stats.errors[0].message);
  warnings.push(...stats.warnings.map(({ message }) => message));
}

function withLoader({ options, config, ...job }) {
  const own = options ? [{ enforce: "pre", test: /\.([cm]?[jt]sx?|es6)$/, loader: "ts-timed/loader", options }] : [];
  return { ...job, config: { ...config, module: { rules: [...(config.module?.rules ?? []), ...own] } } };
}

const webpack = async (job, warnings) => viaWebpack((await import("webpack")).default, job, warnings);
const rspack = async (job, warnings) => viaWebpack((await import("@rspack/core")).rspack, job, warnings);

const tools = {
  async esbuild({ root, input, timed, config }, warnings) {
    const result = await (await import("esbuild")).build({
      absWorkingDir: root,
      entryPoints: [input],
      outfile: "out/main.mjs",
      bundle: true,
      format: "esm",
      platform: "node",
      sourcemap: true,
      logLevel: "silent",
      plugins: timed,
      ...config,
    });
    for (const { text, location } of result.warnings)
      warnings.push(location ? `${location.file}:${location.line}:${location.column + 1}: ${text}` : text);
  },
  rollup: async (job, warnings) => viaRollup((await import("rollup")).rollup, job, warnings),
  async rolldown(job, warnings) {
    const config = { cwd: job.root, platform: "node", ...job.config };
    await viaRollup((await import("rolldown")).rolldown, { ...job, config }, warnings);
  },
  async vite({ root, input, timed, config: { plugins = [], ...config } }, warnings) {
    const { build, createLogger } = await import("vite");
    const customLogger = { ...createLogger("silent"), warn: (text) => warnings.push(text) };
    const rolldownOptions = { output: { entryFileNames: "main.mjs" }, ...config };
    await build({
      root,
      customLogger,
      logLevel: "warn",
      plugins: [...plugins, ...timed],
      build: { ssr: input, outDir: "out", sourcemap: true, rolldownOptions },
    });
  },
  webpack,
  rspack,
  loader: (job, warnings) => webpack(withLoader(job), warnings),
  "rspack+loader": (job, warnings) => rspack(withLoader(job), warnings),
};

/** Gives the job's warnings and error, and Rollup's cache. */
async function runJob(tool, { root, entry = "main.js", options = {}, config = {} }) {
  const warnings = [];
  process.chdir(root);
  try {
    const timed = options && !tool.endsWith("loader") ? [(await import(`ts-timed/${tool}`)).default(options)] : [];
    const cache = await tools[tool]({ root, input: path.join(root, entry), options, timed, config }, warnings);
    return { warnings, cache };
  } catch (error) {
    return { warnings, error: error.message };
  }
}

process.on("message", async ({ tool, jobs }) => {
  const results = [];
  for (const { config = "{}", ...job } of jobs) {
    const settings = new Function("require", "last", `return ${config};`)(
      createRequire(import.meta.url),
      results.at(-1),
    );
    results.push(await runJob(tool, { ...job, config: settings }));
  }
  process.send(results.map(({ warnings, error }) => ({ warnings, error })));
});
