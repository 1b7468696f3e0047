// `timed run` beside the program's own preloads, loaders, options and limits.
import { expect, test } from "vitest";
import type { Files } from "./build-suite.ts";
import type { Runner } from "./run-suite.ts";

const WORK = "function work() {}\nwork();\n";

export function neighbourTests(newRunner: (files: Files) => Runner) {
  const untimed = ({ project, node, env }: Runner, args: string[]) => project.exec(node, args, { env });
  const permissionFlag = (runner: Runner) =>
    untimed(runner, ["--help"]).stdout.match(/--(experimental-)?permission/)?.[0] as string;

  test.each([
    ["main.cjs", []],
    ["main.mjs", []],
    ["main.mjs", ["--import", "./loader.mjs"]],
    ["main.cjs", ["--import", "./loader.mjs"]],
    ["main.cjs", ["--loader", "./hooks.mjs"]],
  ])("a preload of %s runs as often as without us, with %j", (main, flags) => {
    const runner = newRunner({
      "boot.cjs": 'require("fs").writeSync(1, "boot\\n"); globalThis.booted = true;',
      "loader.mjs": 'import { register } from "node:module"; register("./hooks.mjs", import.meta.url);',
      "hooks.mjs": 'import fs from "node:fs"; fs.writeSync(1, "hooks see " + globalThis.booted + "\\n");',
      [main]: WORK,
    });
    const args = ["--no-warnings", "-r", "./boot.cjs", ...flags, main];
    const { stdout } = untimed(runner, args);
    expect(stdout).toContain("boot");
    const run = runner.measure(["--", "node", ...args]);
    expect(run).toMatchObject({ stderr: "", calls: { work: 1 } });
    // They come from two threads.
    expect(run.stdout.split("\n").sort()).toEqual(stdout.split("\n").sort());
  });

  test("NODE_OPTIONS in an env file holds, also for a script's Node", () => {
    const runner = newRunner({
      "a.env": "NODE_OPTIONS=--title=first",
      "b.env": 'NODE_OPTIONS="--require ./boot.cjs --stack-trace-limit=3"',
      "boot.cjs": 'console.log("boot");',
      "other.cjs": 'console.log("other");',
      "main.mjs": `${WORK}console.log(Error.stackTraceLimit, process.execArgv, process.argv[2]); process.exitCode = 4;`,
    });
    const args = ["--env-file=a.env", "--env-file", "b.env", "-r", "./other.cjs", "main.mjs", "x"];
    const { stdout } = untimed(runner, args);
    expect(stdout).toMatch(/^boot\nother\n3 /);
    const run = runner.measure(["--", "sh", "-c", `node ${args.join(" ")}`]);
    expect(run).toMatchObject({ status: 4, stdout, stderr: "", calls: { work: 1 } });
  });

  test("node-options in an .npmrc holds, and the script is timed", () => {
    const runner = newRunner({
      ".npmrc": "node-options=--stack-trace-limit=3",
      "package.json": { scripts: { start: "node main.cjs" } },
      "main.cjs": `${WORK}console.log(Error.stackTraceLimit);`,
    });
    expect(runner.measure(["--", "npm", "start", "--silent"])).toMatchObject({ stdout: "3\n", calls: { work: 1 } });
  });

  test.each([
    ["main.cjs", "--allow-fs-read=* --allow-fs-write=*", { work: 1 }, /^/],
    [
      "main.mjs",
      "--allow-fs-read=* --allow-fs-write=* --allow-worker",
      { work: 1 },
      /^(?!.*timed: (?!\S+ could not start V8's sampler))/s,
    ],
    ["main.cjs", "--allow-fs-read=*", {}, /runs untimed, since Node's permission model/],
    ["main.cjs", "--allow-fs-read=$PWD/main.cjs", {}, /runs untimed, since Node's permission model/],
  ])("%s runs under the permission model with %s", (main, allowed, calls, message) => {
    const runner = newRunner({ [main]: `${WORK}console.log(process.permission.has("child"));` });
    const flags = allowed.replace("$PWD", runner.project.root).split(" ");
    const script = `node ${permissionFlag(runner)} ${flags.map((each) => `'${each}'`).join(" ")} ${main}`;
    runner.project.write({ "package.json": { scripts: { start: script } } });
    for (const command of [script.replaceAll("'", "").split(" "), ["npm", "start", "--silent"]]) {
      const run = runner.measure(["--", ...command]);
      expect(run).toMatchObject({ status: 0, stdout: "false\n", stderr: expect.stringMatching(message) });
      expect(run.calls).toEqual(calls);
    }
  });

  test("a signal gives the report under the permission model", async () => {
    const runner = newRunner({ "main.cjs": `${WORK}setInterval(Date, 1e6); console.log("ready");` });
    const flags = [permissionFlag(runner), "--allow-fs-read=*", "--allow-fs-write=*", "--allow-worker"];
    const { pid, ended } = await runner.start(["--", "node", ...flags, "main.cjs"]);
    process.kill(pid, "SIGTERM");
    expect((await ended()).signal).toBe("SIGTERM");
    expect(runner.calls()).toEqual({ work: 1 });
  });

  test("the time in which a file is instrumented is in no row", () => {
    const runner = newRunner({
      // A second passes for each source map that any thread writes, and no other time.
      seconds: "",
      "clock.cjs": `const fs = require("fs"); performance.now = () => fs.statSync("seconds").size * 1000;
        const { toString } = Buffer.prototype;
        Buffer.prototype.toString = function (...args) { if (args[0] === "base64") fs.appendFileSync("seconds", "1"); return toString.apply(this, args); };`,
      ...Object.fromEntries(["a.cjs", "b.cjs", "c.mjs"].map((file) => [file, "function unused() {}"])),
      "main.mjs": `import { createRequire } from "node:module";
        const require = createRequire(import.meta.url), start = performance.now();
        function plain() { require("./a.cjs"); }
        async function pausing() { await 0; require("./b.cjs"); }
        async function importing() { await import("./c.mjs"); }
        async function outer() { await importing(); }
        plain(); await pausing(); console.log(performance.now() - start); await outer();`,
    });
    const script = 'NODE_OPTIONS="-r ./clock.cjs $NODE_OPTIONS" node main.mjs';
    expect(runner.measure(["--exclude", "clock.cjs", "--", "sh", "-c", script]).stdout).toBe("2000\n");
    expect(runner.project.rows("out.json").map(({ totalMs }) => totalMs)).toEqual([0, 0, 0, 0]);
  });
}
