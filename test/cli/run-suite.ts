// What `timed run` does on every Node. `npm test` runs a part of it on its own Node, and `test:e2e` the rest.
import { spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import { text } from "node:stream/consumers";
import { expect, onTestFinished, test } from "vitest";
import { callsOf, cleanEnv, type Project } from "../support/project.ts";
import type { Files } from "./build-suite.ts";

export const CLI = "node_modules/ts-timed/dist/cli.js";
export const WAIT = { timeout: 60_000 };

/** A project, with the Node that runs it and a temporary folder of its own. */
export class Runner {
  readonly project: Project;
  readonly node: string;

  constructor(project: Project, node = process.execPath) {
    this.project = project;
    this.node = node;
    fs.mkdirSync(project.path("tmp"));
  }

  get env() {
    return { TMPDIR: this.project.path("tmp"), PATH: `${this.node.replace(/\/node$/, "")}:${process.env.PATH}` };
  }

  run(args: string[], { env, ...options }: Parameters<Project["node"]>[1] = {}) {
    const cli = this.project.path(CLI);
    const run = this.project.exec(this.node, [cli, "run", ...args], { ...options, env: { ...this.env, ...env } });
    expect(this.project.list("tmp").filter((name) => name.startsWith("timed"))).toEqual([]);
    return run;
  }

  /** Runs with the report going to a snapshot. `stderr` is without the line that says so. */
  measure(args: string[], options?: Parameters<Runner["run"]>[1]) {
    const run = this.run(["--out", this.project.path("out.json"), ...args], options);
    expect(run.stderr).toMatch(/^timed: wrote .*out\.json$/m);
    return { ...run, stderr: run.stderr.replace(/^timed: wrote .*\n/m, ""), calls: this.calls() };
  }

  calls() {
    return callsOf(this.project.rows("out.json"));
  }

  /** Runs a command to its end, beside other tests. The status is a shell's, which has a signal's number plus 128. */
  async finish(command: string[], env = {}) {
    const child = this.project.spawn("sh", ["-c", 'ulimit -c 0; "$@"; exit', "sh", ...command], {
      ...this.env,
      ...env,
    });
    const [stdout, stderr, [status]] = await Promise.all([
      text(child.stdout),
      text(child.stderr),
      once(child, "close"),
    ]);
    return { status, stdout, stderr };
  }

  start(args: string[]) {
    return this.startNode([CLI, "run", "--out", "out.json", ...args]);
  }

  /** Starts Node in a process group of its own, and waits until the program prints "ready". */
  async startNode(args: string[]) {
    const options = { cwd: this.project.root, env: cleanEnv(this.env), detached: true };
    const child = spawn(this.node, args, options);
    const pid = child.pid as number;
    const closed = once(child, "close");
    const output = { stdout: "", stderr: "" };
    for (const name of ["stdout", "stderr"] as const) {
      child[name].on("data", (data) => {
        output[name] += data;
      });
    }
    let isOver = false;
    onTestFinished(() => void (isOver || process.kill(-pid, "SIGKILL")));
    await expect.poll(() => output.stdout, WAIT).toContain("ready");
    /** Every process of the program shares the streams, so these close only when all have gone. */
    const ended = async () => {
      const [status, signal] = await closed;
      isOver = true;
      return { status, signal, ...output };
    };
    return { pid, output, ended };
  }
}

/**
 * Each calls `work` three times, and then says that it is ready. A signal may come before `ready` returns, so that is
 * a bound function, which is not timed and cannot be reported as unfinished.
 */
const WORK =
  'function work() {}\nwork(), work(), work();\nconst ready = require("fs").writeSync.bind(null, 1, "ready\\n");\n';
export const ENDLESS = {
  "idle.cjs": `${WORK}setInterval(Date, 1e6); ready();`,
  "busy.cjs": `${WORK}function spin() { ready(); for (;;); }\nspin();`,
  "stubborn.cjs": `${WORK}process.on("SIGINT", console.log); ready(); for (;;);`,
  "graceful.cjs": `${WORK}let count = 0;
    const timer = setInterval(Date, 1e6);
    process.on("SIGINT", function stop() {
      count++;
      setTimeout(clearInterval, 600, timer);
    });
    process.on("exit", function last() { process.exitCode = 40 + count; });
    ready();`,
};

export function processTests(newRunner: (files: Files) => Runner) {
  test("one report covers threads and child processes, wherever they run, and not dependencies", () => {
    const runner = newRunner({
      "package.json": { scripts: { start: "node src/main.mjs" } },
      "src/node_modules/dependency/index.js": "module.exports = function foreign() {};",
      "src/shared.cjs": 'exports.shared = function shared() { require("dependency")(); };',
      "src/task.cjs": 'require("./shared.cjs").shared();',
      "src/stays.mjs": `import { parentPort } from "node:worker_threads"; import { shared } from "./shared.cjs";
        function stays() { shared(); }
        stays(); parentPort.postMessage(1); setInterval(Date, 1e6);`,
      "src/main.mjs": `import { execFileSync, fork } from "node:child_process";
        import { once } from "node:events"; import { Worker } from "node:worker_threads";
        import { shared } from "./shared.cjs";
        async function main() {
          shared();
          execFileSync(process.execPath, ["task.cjs"], { cwd: "src", stdio: "inherit" });
          await once(fork("src/task.cjs"), "exit");
          await once(new Worker("./src/task.cjs"), "exit");
          const worker = new Worker("./src/stays.mjs");
          await once(worker, "message");
          await worker.terminate();
        }
        await main();`,
    });
    for (const args of [["src/main.mjs"], ["--", "npm", "start", "--silent"]]) {
      const { calls, ...run } = runner.measure(args);
      expect(run).toMatchObject({ status: 0, stdout: "", stderr: "" });
      expect(calls).toEqual({ main: 1, shared: 5, stays: 1 });
      const files = runner.project.rows("out.json").map(({ file }) => file);
      expect(files.sort()).toEqual(["src/main.mjs", "src/shared.cjs", "src/stays.mjs"]);
    }
  });

  test.each([
    ["idle.cjs", "SIGINT", "group"],
    ["idle.cjs", "SIGTERM", "command"],
    ["busy.cjs", "SIGINT", "group"],
    ["busy.cjs", "SIGTERM", "command"],
  ] as const)("%s dies of %s to the %s, and gives its report", async (file, signal, target) => {
    const runner = newRunner(ENDLESS);
    const { pid, ended } = await runner.start([file]);
    process.kill(target === "group" ? -pid : pid, signal);
    const run = await ended();
    expect(run.signal).toBe(signal);
    expect(run.stderr.replace(/\ntimed: waiting.*\n/, "")).toBe("timed: wrote out.json\n");
    expect(runner.calls().work).toBe(3);
    const { unfinished } = JSON.parse(runner.project.read("out.json"));
    expect(unfinished).toMatchObject(file === "busy.cjs" ? [{ name: "spin", calls: 1 }] : []);
    expect(runner.project.list("tmp")).toEqual([]);
  });

  test("a second Ctrl-C ends a program that does not heed the first, with its report", async () => {
    const runner = newRunner(ENDLESS);
    const { pid, output, ended } = await runner.start(["--", "sh", "-c", "node stubborn.cjs; echo after"]);
    process.kill(-pid, "SIGINT");
    await expect.poll(() => output.stderr, WAIT).toContain("Ctrl-C again");
    process.kill(-pid, "SIGINT");
    expect((await ended()).status).not.toBe(0);
    expect(runner.calls().work).toBe(3);
    expect(runner.project.list("tmp")).toEqual([]);
  });

  test("a busy child that is asked to end and then killed, as by tsx, leaves its figures", () => {
    const runner = newRunner({
      ...ENDLESS,
      "main.cjs": `const child = require("child_process").fork("stubborn.cjs", { silent: true });
        child.stdout.once("data", () => child.kill("SIGINT") && setTimeout(child.kill.bind(child), 500, "SIGKILL"));
        child.on("exit", console.log);`,
    });
    const stderr = expect.stringContaining("stubborn.cjs had a thread cut short");
    expect(runner.measure(["main.cjs"])).toMatchObject({ stdout: "null SIGKILL\n", stderr, calls: { work: 3 } });
  });

  test("the program can still end a busy child of its own", () => {
    const runner = newRunner({
      ...ENDLESS,
      "main.cjs": `const child = require("child_process").fork("busy.cjs", { silent: true });
        child.stdout.once("data", () => child.kill());
        child.on("exit", console.log);`,
    });
    expect(runner.measure(["main.cjs"])).toMatchObject({ status: 0, stdout: "null SIGTERM\n", calls: { work: 3 } });
  });
}

const TYPED = {
  "src/size.ts": "export enum Size { Small = 1, Big = 8 }\nexport interface Box { size: Size }\n",
  "src/shapes/index.ts": `import { type Box, Size } from "../size.js";
export class Stack {
  constructor(private readonly count: number) {}
  height(box: Box): number { if (box.size === Size.Small) throw new Error("too small"); return this.count * box.size; }
}
`,
  "src/main.ts": `import { Stack } from "./shapes";
import { Size } from "./size.js";
const measure = (size: Size): number => 0 + new Stack(2).height({ size });
console.log(measure(Size.Big), process.argv.slice(2).join());
measure(Size.Small);
`,
};

/** `types` are the values of "type" in package.json that the compiler can serve. */
export function typeScriptTests(newRunner: (files: Files) => Runner, types = ["module", "commonjs", undefined]) {
  test.each(types)("runs TypeScript with enums and imports that say .js, in a package of type %s", (type) => {
    const runner = newRunner({ ...TYPED, "package.json": { type } });
    const { calls, status, stdout, stderr } = runner.measure(["src/main.ts", "--out", "x"]);
    expect({ status, stdout }, stderr).toEqual({ status: 1, stdout: "16 --out,x\n" });
    expect(calls).toEqual({ measure: 2, "Stack.constructor": 2, "Stack.height": 2 });
    expect(stderr).toMatch(/too small\n.*index\.ts:4:65\)\n.*main\.ts:3:58\)/);
    expect(stderr).not.toMatch(/timed:|Warning/);
    const rows = runner.project.rows("out.json");
    expect(rows.find(({ name }) => name === "Stack.height")).toMatchObject({
      file: "src/shapes/index.ts",
      line: 4,
      errors: 1,
    });
  });

  test("runs TypeScript in a child process", () => {
    const runner = newRunner({
      "package.json": { type: "module" },
      "child.ts": "function inChild(n: number) {}\ninChild(1);",
      "main.ts": 'import { fork } from "node:child_process";\nfork("child.ts");',
    });
    expect(runner.measure(["main.ts"])).toMatchObject({ status: 0, stderr: "", calls: { inChild: 1 } });
  });
}

/** For the compilers that ts-timed drives by itself. */
export function ownLoaderTests(newRunner: (files: Files) => Runner) {
  test("runs erasable TypeScript of both kinds, in a worker too", () => {
    const runner = newRunner({
      "package.json": { type: "module" },
      "old.cts": "function old(n: number) { return n; }\nmodule.exports = old;",
      "lib.ts": "export const fresh = (n: number): number => n;",
      "lib.js": "throw new Error('stale output');",
      "worker.ts": 'import { fresh } from "./lib.js";\nfresh(1);',
      "main.mts": `import { Worker } from "node:worker_threads"; import { fresh } from "./lib.js"; import old from "./old.cjs";
        console.log(fresh(old(await 7)));
        new Worker(new URL("./worker.js", import.meta.url));`,
    });
    expect(runner.measure(["main.mts"])).toMatchObject({ stdout: "7\n", stderr: "", calls: { fresh: 2, old: 1 } });
  });
}

export function tsconfigTests(newRunner: (files: Files) => Runner) {
  test("follows the tsconfig for decorators, JSX and the kind of module", () => {
    const options = { experimentalDecorators: true, emitDecoratorMetadata: true, jsx: "react", jsxFactory: "h" };
    const runner = newRunner({
      "base.json": {
        compilerOptions: {
          ...options,
          lib: ["es5"],
          module: "commonjs",
          esModuleInterop: true,
          outDir: "dist",
          noEmit: true,
        },
      },
      "tsconfig.json": { extends: "./base.json" },
      "main.tsx": `import path from "node:path";
        const h = String;
        Object.assign(Reflect, { metadata: (key: string) => () => console.log(key) });
        class Page { @(() => {}) show(n: number) { return <b />; } }
        console.log(new Page().show(1), path.basename(__filename));`,
      "broken.ts": "\nlet a: = 1;",
    });
    const run = runner.measure(["main.tsx"]);
    expect(run).toMatchObject({ stderr: "", calls: { "Page.show": 1 } });
    expect(run.stdout).toMatch(/design:paramtypes.*\nb main.tsx\n$/s);
    expect(runner.run(["broken.ts"])).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/broken\.ts:2: Type expected/),
    });
  });
}
