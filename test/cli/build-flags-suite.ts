// `timed build` with the flags of tsc, on every TypeScript.
import { once } from "node:events";
import fs from "node:fs";
import { expect, onTestFinished, test } from "vitest";
import { callsOf, type Project } from "../support/project.ts";
import { build, contents, type Files, PROGRAM, plugin, rowsOf, TIMED_CALLS, tsc, tsconfig } from "./build-suite.ts";

/** The app inlines an enum of the library, so it cannot be emitted before the library's declarations exist. */
const SOLUTION = {
  "tsconfig.json": { files: [], references: [{ path: "app" }] },
  "app/tsconfig.json": tsconfig({}, { references: [{ path: "../lib" }] }),
  "app/src/main.ts": PROGRAM["src/main.ts"].replaceAll('"./', '"../../lib/dist/'),
  "lib/tsconfig.json": tsconfig({ composite: true }),
  "lib/src/maths.ts": PROGRAM["src/maths.ts"],
  "lib/src/untagged.ts": PROGRAM["src/untagged.ts"],
};

function isNative(project: Project) {
  return JSON.parse(project.read("node_modules/typescript/package.json")).version.startsWith("7");
}

export function flagTests(newProject: (files: Files) => Project) {
  test("compiler flags override the tsconfig, in timed files too", () => {
    const project = newProject({
      ...PROGRAM,
      "package.json": { type: "module" },
      "tsconfig.json": tsconfig({ module: "commonjs", noEmit: true, sourceMap: true }),
      "src/extra.js": "/** @timed */\nexport function extra(a) { return a ?? 1; }\nextra();\n",
    });
    const flags = "--noEmit false --outDir ../out -m esnext --moduleResolution bundler -t es2019 --allowJs";
    const args = ["-p", "..", ...flags.split(" "), "--sourceMap", "null"];
    expect(project.timed(["build", ...args], { cwd: project.path("src") })).toMatchObject({ status: 0, stderr: "" });
    expect(project.list("out")).toEqual(["extra.js", "main.js", "maths.js", "untagged.js"]);
    expect(callsOf(rowsOf(project, "out/main.js"))).toEqual(TIMED_CALLS);
    expect(callsOf(rowsOf(project, "out/extra.js"))).toEqual({ extra: 1 });
    expect(project.read("out/extra.js")).not.toMatch(/\?\?|sourceMappingURL/);
  });

  test("parses a tagged file for timing once, by Babel's parser only where the compiler lends none", () => {
    const project = newProject({
      ...PROGRAM,
      "tsconfig.json": tsconfig(),
      "count.cjs": `const own = require("module").createRequire(require.resolve("ts-timed/package.json"));
        const parser = own("@babel/parser"), { parse } = parser;
        parser.parse = (...args) => (console.log("parsed"), parse(...args));`,
    });
    const run = project.node(["-r", "./count.cjs", "node_modules/ts-timed/dist/cli.js", "build"]);
    expect(run).toMatchObject({ status: 0, stdout: "parsed\n".repeat(isNative(project) ? 2 : 0) });
    expect(callsOf(rowsOf(project))).toEqual(TIMED_CALLS);
  });

  test("takes sources with no tsconfig, and flags from a file", () => {
    const project = newProject({ ...PROGRAM, flags: "--outDir dist --module node16 --lib es5 --skipLibCheck" });
    build(project, ["src/main.ts", "@flags"]);
    expect(callsOf(rowsOf(project))).toEqual(TIMED_CALLS);
  });

  test("takes -b with its projects and flags, and leaves to tsc what compiles nothing", () => {
    const project = newProject(SOLUTION);
    for (const args of [["--version"], ["--showConfig"]]) {
      expect(project.timed(["build", ...args])).toEqual(tsc(project, ...args));
    }
    expect(project.timed(["build", "-b", "--dry"]).stdout).toContain("would build");
    expect(project.exists("lib/dist")).toBe(false);
    const run = project.timed(["build", "-b", "app", "-v", "--force"]);
    expect(run).toMatchObject({ status: 0, stderr: "", stdout: expect.stringContaining("Building project") });
    expect(callsOf(rowsOf(project, "app/dist/main.js"))).toEqual(TIMED_CALLS);

    const alone = project.timed(["build", "-p", "app", "--outDir", "out"]);
    expect(alone).toMatchObject({ status: 0, stderr: expect.stringContaining("built without its references") });
    expect(project.read("out/main.js")).toContain("ts-timed/runtime");

    build(project, ["-b", "--clean"]);
    expect(contents(project, "lib/dist")).toEqual({});
  });

  test("takes the flags of -b with their values, and from a file", () => {
    const project = newProject(SOLUTION);
    const builders = isNative(project) ? ["--builders", "2"] : [];
    project.write({ flags: `--force ${builders.join(" ")}\n"app"` });
    for (const args of [[...builders, "--dry", "null", "--force", "true", "app"], ["@flags"]]) {
      build(project, ["-b", ...args]);
      expect(callsOf(rowsOf(project, "app/dist/main.js"))).toEqual(TIMED_CALLS);
    }
  });
}

function startWatching(project: Project, args: string[] = [], lastLine = /Watching for file changes/) {
  const cli = project.path("node_modules/ts-timed/dist/cli.js");
  const child = project.spawn(process.execPath, [cli, "build", ...args, "--watch"]);
  const closed = once(child, "close");
  let output = "";
  for (const stream of [child.stdout, child.stderr]) {
    stream.on("data", (text) => {
      output += text;
    });
  }
  /** tsc shares the standard error, so that closes only when tsc has gone too. */
  async function stop(signal: NodeJS.Signals = "SIGINT") {
    child.kill(signal);
    return (await closed)[1];
  }
  onTestFinished(() => stop());
  /** Gives what the next build prints. */
  async function built(changes: Files = {}) {
    output = "";
    for (const [file, content] of Object.entries(changes)) {
      // In one step, so that tsc never builds half a file.
      project.write({ draft: content });
      fs.renameSync(project.path("draft"), project.path(file));
    }
    await expect.poll(() => output, { timeout: 90_000 }).toMatch(lastLine);
    return output;
  }
  return { built, stop };
}

export function watchTests(newProject: (files: Files) => Project) {
  test("--watch keeps the output timed through edits, mistakes and new plugin options", async () => {
    const options = { incremental: true, removeComments: true };
    const project = newProject({ ...PROGRAM, "tsconfig.json": tsconfig(options) });
    const calls = () => callsOf(rowsOf(project));
    const dateOf = (file: string) => fs.statSync(project.path(file)).mtimeMs;
    const half = (tag: string) => ({ "src/untagged.ts": `/** ${tag} */ ${PROGRAM["src/untagged.ts"]}` });
    const { built, stop } = startWatching(project);
    expect(await built()).not.toContain("TSFILE");
    expect(calls()).toEqual(TIMED_CALLS);

    const untouched = dateOf("dist/maths.js");
    await built(half("@timed"));
    expect(calls()).toEqual({ ...TIMED_CALLS, half: 1 });
    expect(dateOf("dist/maths.js")).toBe(untouched);

    const badTag = /src.untagged\.ts:1:12: .*`every`\?/;
    expect(await built(half("@timed evry=2"))).toMatch(badTag);
    const next = await built({ "src/main.ts": `${PROGRAM["src/main.ts"]}main(1);` });
    expect(next).toMatch(badTag);
    expect(next).toContain("TS2554");
    expect(calls()).toEqual({ main: 2, double: 4 });
    await built({ "src/main.ts": PROGRAM["src/main.ts"] });
    expect(await built(half("no tag"))).not.toMatch(badTag);
    expect(calls()).toEqual(TIMED_CALLS);

    const config = (entry: object) => ({ "tsconfig.json": tsconfig({ ...options, ...plugin(entry) }) });
    expect(await built(config({ atuo: "all" }))).toContain('unknown plugin option "atuo"');
    await built(config({ auto: "all", exclude: "src/maths.ts" }));
    expect(calls()).toEqual({ main: 1, half: 1 });

    expect(await stop()).toBe("SIGINT");
    const last = dateOf("dist/main.js");
    build(project);
    expect(dateOf("dist/main.js")).toBe(last);
    tsc(project);
    expect(calls()).toEqual({});
  });

  test("--watch follows references, in any locale, and ends tsc when it is ended", async () => {
    const project = newProject(SOLUTION);
    const { built, stop } = startWatching(project, ["--locale", "de"], /0 Fehler/);
    await built();
    expect(callsOf(rowsOf(project, "app/dist/main.js"))).toEqual(TIMED_CALLS);
    await built({ "lib/src/untagged.ts": `/** @timed */ ${PROGRAM["src/untagged.ts"]}` });
    // tsc may build once more for one edit, and its output is plain until that build has been timed too.
    const calls = () => callsOf(rowsOf(project, "app/dist/main.js"));
    await expect.poll(calls, { timeout: 30_000 }).toEqual({ ...TIMED_CALLS, half: 1 });
    expect(await stop("SIGTERM")).toBe("SIGTERM");
    tsc(project, "-b", "lib");
    expect(project.read("lib/dist/untagged.js")).not.toContain("ts-timed");
  });
}
