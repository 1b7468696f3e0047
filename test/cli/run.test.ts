import fs from "node:fs";
import { describe, expect, test } from "vitest";
import { CHECKOUT, Project } from "../support/project.ts";
import type { Files } from "./build-suite.ts";
import { ENDLESS, processTests, Runner, tsconfigTests, WAIT } from "./run-suite.ts";

const newRunner = (files: Files = {}) => new Runner(new Project(files));

processTests(newRunner);
describe("with the project's TypeScript", () => tsconfigTests(newRunner));

test("leaves the arguments, the streams and the exit status to the program", () => {
  const runner = newRunner({
    "hook.cjs": 'console.error("preloaded");',
    "app/index.js": `function echo(text) { process.stdout.write(text); }
      echo(require("fs").readFileSync(0) + process.argv.slice(2) + process.execArgv + (require.main === module));
      process.exit(7);`,
  });
  const env = { NODE_OPTIONS: "--require ./hook.cjs" };
  const run = runner.run(["--top", "5", "app", "--help", "--", "a b"], { input: "in:", env });
  expect(run).toMatchObject({ status: 7, stdout: "in:--help,--,a btrue" });
  expect(run.stderr).toMatch(/preloaded\n\n.* run: [\s\S]*\nfunction +calls.*\necho +1 /);
});

test.each([
  ["a throw", 'throw new Error("boom")', 1, /Error: boom/],
  ["a rejection", 'Promise.reject(new Error("boom"))', 1, /Error: boom/],
  ["a stack overflow", "(function deep() { deep(); })()", 1, /Maximum call stack/],
  ["a syntax error in a later file", 'require("./broken.cjs")', 1, /SyntaxError/],
])("%s still gives the report", (_, code, status, message) => {
  const run = newRunner({ "main.cjs": `function work() {}\nwork();\n${code};`, "broken.cjs": "(" }).run(["main.cjs"]);
  expect(run).toMatchObject({ status, stderr: expect.stringMatching(message) });
  expect(run.stderr).toMatch(/^work +1 /m);
});

test("the default report is one screen, with the table, the tree and the culprit", () => {
  const helpers = Array.from({ length: 200 }, (_, n) => `function helper${n}() { spend(1); }\nhelper${n}();`);
  const layers = Array.from({ length: 30 }, (_, n) => `function layer${n}() { layer${n + 1}(); spend(1); }`);
  const runner = newRunner({
    "clock.cjs": "let time = 0; performance.now = () => time; globalThis.spend = (ms) => { time += ms; };",
    "main.cjs": [...helpers, ...layers, "function layer30() { spend(9000); }", "layer0();"].join("\n"),
  });
  // Ahead of ts-timed, which takes the clock as it loads.
  const command = [
    "--exclude",
    "clock.cjs",
    "--",
    "sh",
    "-c",
    'NODE_OPTIONS="-r ./clock.cjs $NODE_OPTIONS" node main.cjs',
  ];
  const { stderr } = runner.run(command, { env: { COLUMNS: "80" } });
  const lines = stderr.trim().split("\n");
  expect(lines.length).toBeLessThanOrEqual(37);
  expect(lines.filter((line) => line.length > 80)).toEqual([]);
  expect(stderr).toMatch(/^function +calls.*\nlayer0 +1 /m);
  expect(stderr).toMatch(/^caller tree.*\nlayer0 .*\n +layer1 /m);
  expect(stderr).toMatch(/ of 231 rows /);
  expect(stderr).toMatch(/^layer30 +1 .*^caller tree/ms);
  expect(stderr).toContain("Most self time: layer30 9.00 s (98%).");
  expect(runner.run(["--top", "1", "--sort", "self", ...command]).stderr).toMatch(
    /^function.*\nlayer30 .*\n\ncaller tree.*\nlayer0 .*\n\n.* 1 of 231 rows/m,
  );
});

test("keeps the user's output words, also those of a script, but for those that would spoil its one report", () => {
  const runner = newRunner({ "main.cjs": "function work() {}\nwork();" });
  const script = "node main.cjs; TIMED=table,json:own.json node main.cjs";
  const run = runner.measure(["--", "sh", "-c", script], { env: { TIMED: "off" } });
  expect(run).toMatchObject({ stderr: "", calls: { work: 2 } });
  expect(runner.project.rows("own.json")).toMatchObject([{ name: "work", calls: 1 }]);
});

describe("options", () => {
  const files = {
    "main.mjs": `import { a } from "./lib/a.mjs"; import { b } from "./lib/b.mjs";
      /** @timed */ function tagged() {}
      function local() {}
      a(), b(), tagged(), local();`,
    "lib/a.mjs": "export function a() {}",
    "lib/b.mjs": "export function b() {}",
  };

  test.each([
    [["--auto", "none"], "tagged"],
    [["--auto=exported"], "a b tagged"],
    [["--auto", "async"], "tagged"],
    [["--include", "lib", "--exclude", "**/b.*"], "a"],
    [["--exclude", "lib/a.mjs", "--exclude", "{main,other}.mjs"], "b"],
  ])("%j choose what is timed", (options, names) => {
    const { calls } = newRunner(files).measure([...options, "main.mjs"]);
    expect(Object.keys(calls).sort().join(" ")).toBe(names);
  });

  test("sample a hot function, unless --defaults says how", () => {
    const runner = newRunner({ "main.js": "function hot() {}\nfor (let i = 0; i < 1e6; i++) hot();" });
    const timed = (...options: string[]) => {
      expect(runner.measure([...options, "main.js"]).calls).toEqual({ hot: 1e6 });
      const [{ histogram, labels }] = runner.project.rows("out.json");
      return { count: histogram.reduce((sum, [, count]) => sum + count, 0), labels };
    };
    expect(timed("--defaults", "every=1").count).toBe(1e6);
    const sampled = timed("--defaults", "label.run=a");
    expect(sampled.labels).toEqual({ run: "a" });
    expect(sampled.count).toBeLessThan(1e6);
  });

  test("choose the format and the place", () => {
    const runner = newRunner(files);
    expect(runner.run(["--out", "new/report.html", "main.mjs"]).stderr).toBe("timed: wrote new/report.html\n");
    expect(runner.project.read("new/report.html")).toMatch(/<!doctype html>.*"tagged"/is);
    expect(runner.run(["--format", "tree", "main.mjs"])).toMatchObject({
      stdout: "",
      stderr: expect.stringMatching(/^caller tree/),
    });
    expect(JSON.parse(runner.run(["--format", "json", "--out", "-", "main.mjs"]).stdout).tree).toHaveLength(4);
  });

  test("show the report all the same when its file can no longer be written", () => {
    const runner = newRunner({ "main.cjs": 'function block() { require("fs").writeFileSync("out", ""); }\nblock();' });
    const run = runner.run(["--out", "out/report.html", "main.cjs"]);
    expect(run).toMatchObject({ status: 2, stderr: expect.stringMatching(/^block +1 .*cannot write out.report/ms) });
  });
});

test("times a whole workspace from one of its packages, and no tool that lies outside", () => {
  const tool = new Project({ "tool.cjs": "function manage() { require(process.argv[2]); }\nmanage();" });
  const runner = newRunner({
    "package.json": {},
    ".yarn/releases/yarn.cjs": "(function yarn() {})();",
    "lib/index.cjs": "module.exports = function sibling() {};",
    "app/package.json": {},
    "app/main.cjs": 'require("../.yarn/releases/yarn.cjs"); require("../lib/index.cjs")();',
  });
  const command = ["--", "node", tool.path("tool.cjs"), runner.project.path("app/main.cjs")];
  expect(runner.measure(command, { cwd: runner.project.path("app") }).calls).toEqual({ sibling: 1 });
});

test("works from a package that is installed elsewhere, with spaces and commas in the paths", () => {
  const project = new Project(
    { "my, app/main.mjs": "function work() {}\nwork();", "t, mp/keep": "" },
    { linkModules: false },
  );
  const home = new Project({ "package.json": {} });
  for (const each of ["dist", "package.json"])
    fs.cpSync(`${CHECKOUT}/${each}`, home.path(`ts "timed"/${each}`), { recursive: true });
  const cli = home.path('ts "timed"/dist/cli.js');
  const run = home.node([cli, "run", project.path("my, app/main.mjs")], { env: { TMPDIR: project.path("t, mp") } });
  expect(run).toMatchObject({ status: 0, stderr: expect.stringMatching(/^function .*\nwork +1 /m) });
  expect(project.list("t, mp")).toEqual(["keep"]);
});

test.each(["group", "command", "group and command"])(
  "a program's own handler gets one SIGINT that goes to the %s",
  async (target) => {
    const runner = newRunner(ENDLESS);
    const { pid, ended } = await runner.start(["graceful.cjs"]);
    if (target.includes("group")) process.kill(-pid, "SIGINT");
    if (target.includes("command")) process.kill(pid, "SIGINT");
    expect((await ended()).status).toBe(41);
    expect(runner.calls()).toMatchObject({ work: 3, stop: 1, last: 1 });
  },
);

test("a process that outlives the program is reported so far, runs on, and leaves no file", async () => {
  const runner = newRunner({
    "daemon.cjs": `function serve() {}
      serve(); process.send(1);
      const fs = require("fs"), timer = setInterval(() => fs.existsSync("stop") && clearInterval(timer), 20);
      process.on("exit", () => fs.writeFileSync("stopped", ""));`,
    "main.cjs":
      'require("child_process").fork("daemon.cjs", { detached: true, stdio: "ignore" }).on("message", () => process.exit());',
  });
  try {
    expect(runner.measure(["main.cjs"])).toMatchObject({
      calls: { serve: 1 },
      stderr: expect.stringContaining("1 process is still running"),
    });
    expect(runner.project.exists("stopped")).toBe(false);
  } finally {
    runner.project.write({ stop: "" });
  }
  await expect.poll(() => runner.project.exists("stopped"), WAIT).toBe(true);
  expect(runner.project.list("tmp")).toEqual([]);
});

test.each([
  [["--", "true"], "has to start Node with $NODE_OPTIONS kept"],
  [["flat.cjs"], "no function of the project was called"],
  [["--auto", "none", "main.cjs"], "no tagged function"],
  [["main.cjs"], "TIMED_BUILD is off", { TIMED_BUILD: "off" }],
  [["--out", "empty.folded", "--", "true"], "wrote empty.folded\ntimed: nothing was timed"],
  [["--", "sh", "-c", "node killed.cjs; node main.cjs"], "killed.cjs had a thread cut short"],
])("says why figures are missing: %j", (args, message, env = {}) => {
  const main = "function work() {}\nwork();";
  const runner = newRunner({
    "flat.cjs": "",
    "main.cjs": main,
    "killed.cjs": `${main} require("child_process").execSync("sleep 1; kill -9 " + process.pid);`,
  });
  expect(runner.run(args, { env }).stderr).toContain(message);
});

test.each([
  [[], "name what to run"],
  [["--"], "name what to run"],
  [["gone.js"], "gone.js: no such file"],
  [["npm", "start"], "write `timed run -- npm`"],
  [["tmp"], "has no main file"],
  [["--", "no-such-command"], "cannot run no-such-command: no such command"],
  [["--", "./main.js"], "cannot run ./main.js: permission denied"],
  [["--fromat", "csv", "main.js"], "did you mean `--format`?"],
  [["--auto", "some", "main.js"], "--auto takes all, exported, async or none"],
  [["--after", "10", "main.js"], "--after takes a time with its unit"],
  [["--no-profile=yes", "main.js"], "--no-profile takes no value"],
  [["--defaults", "evry=2", "main.js"], "did you mean `every`?"],
  [["--out", "main.js", "main.js"], "would overwrite the program"],
  [["--out", "main.js/report.html", "main.js"], "cannot write main.js/report.html"],
  [["--out", "tmp", "main.js"], "it is a folder"],
  [["--out", "r.svg", "main.js"], "there is no .svg format. The formats are html"],
  [["--out", "r.SpeedScope", "main.js"], "there is no .SpeedScope format"],
  [["--out", "r.json.gz", "main.js"], "there is no .gz format"],
])("exits with status 2, and runs nothing, for %j", (args, message) => {
  const run = newRunner({ "main.js": "console.log(1);" }).run(args);
  expect(run).toMatchObject({ status: 2, stdout: "", stderr: expect.stringContaining(message) });
});

test("has its own help", () => {
  expect(newRunner().run(["--help"])).toMatchObject({ status: 0, stdout: expect.stringContaining("--exclude") });
});
