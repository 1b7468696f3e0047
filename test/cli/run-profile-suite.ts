// The profile of `timed run`, on every Node. Programs work for set times, and the bounds leave room for a busy machine.
import { describe, expect, test } from "vitest";
import { isSampled, sumOf } from "../../runtime/model/figures.ts";
import { namedByPath } from "../support/trees.ts";
import type { Files } from "./build-suite.ts";
import type { Runner } from "./run-suite.ts";

/** The body of a function that works for `ms`. It reads the clock seldom, so that the samples are its own. */
export const WORK_FOR_MS = `{ let x = 1; for (const end = Date.now() + ms; Date.now() < end; ) for (let i = 0; i < 5e4; i++) x = (x * 31 + i) | 0; return x; }`;

/** A statement that keeps timers from running until the process is `ms` old, and uses no CPU. */
export const blockUntil = (ms: number) =>
  `Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ${ms} - performance.now());`;

const PACKAGES = {
  "package.json": {},
  "node_modules/@acme/orm/index.js": `function hydrate(ms) ${WORK_FOR_MS}
    exports.hydrate = hydrate;
    exports.find = async (ms) => { await new Promise(setImmediate); return hydrate(ms); };`,
};

/** The programs are in `app`, whose `node_modules` is their own. */
const inApp = (files: Files) =>
  Object.fromEntries(Object.entries({ ...PACKAGES, ...files }).map(([file, text]) => [`app/${file}`, text]));

export function readOut(runner: Runner) {
  const snapshot = JSON.parse(runner.project.read("out.json"));
  const frames = namedByPath(snapshot.profile ?? []);
  return {
    ...snapshot,
    row: (name: string) => snapshot.functions.find((row) => row.name === name),
    paths: namedByPath(snapshot.tree ?? []),
    /** The time of the stacks that match. */
    sampledMs: (path: RegExp) => sumOf(frames, (frame) => (path.test(frame.name) ? frame.selfMs : 0)),
    packageMs: (name: string | null) => sumOf(frames, (frame) => (frame.package === name ? frame.selfMs : 0)),
  };
}

export function profileTests(runnerOf: (files: Files) => Runner) {
  const newRunner = (files: Files) => runnerOf(inApp(files));

  test("work in a dependency after an await, work in a timed function, and idle time are told apart", () => {
    const runner = newRunner({
      "main.cjs": `const orm = require("@acme/orm");
        function own(ms) ${WORK_FOR_MS}
        async function main() { await orm.find(900); own(300); await new Promise((resolve) => setTimeout(resolve, 600)); }
        main();`,
    });
    runner.measure(["app/main.cjs"]);
    const { run, profile, packageMs, sampledMs } = readOut(runner);
    expect(packageMs("@acme/orm")).toBeGreaterThan(700);
    expect(sampledMs(/main > own/)).toBeGreaterThan(200);
    expect(run.idleMs).toBeGreaterThan(450);
    expect(run.idleMs + sumOf(profile, (frame) => frame.selfMs)).toBeCloseTo(run.wallMs, -2.7);
    expect(profile).toContainEqual(
      expect.objectContaining({ name: "hydrate", file: "app/node_modules/@acme/orm/index.js", line: 1 }),
    );
    expect(runner.run(["app/main.cjs"]).stderr).toMatch(
      /^\n[\d.]+ s run: .* in timed functions, .* in other code, .* idle\nWork by package: @acme\/orm \d+%.*^Costliest outside the project: hydrate .*waits include/ms,
    );
  });

  test("it holds top-level code, and a main that ends in process.exit", () => {
    const runner = newRunner({
      "main.mjs": `const ms = 300;\nsteps: ${WORK_FOR_MS.replace("return x;", "")}
        function main() { ${WORK_FOR_MS.replace("return x;", "")} process.exit(3); }
        main();`,
    });
    expect(runner.measure(["app/main.mjs"]).status).toBe(3);
    const { sampledMs, unfinished } = readOut(runner);
    expect(unfinished).toMatchObject([{ name: "main" }]);
    expect(sampledMs(/\(top level\)$/)).toBeGreaterThan(200);
    expect(sampledMs(/\(top level\) > main/)).toBeGreaterThan(200);
  });

  const workIn = (name: string, then = "") =>
    `function ${name}() { require("@acme/orm").hydrate(200); }\n${name}(); ${then}`;
  const SAY_DONE = 'require("worker_threads").parentPort.postMessage(1);';
  const WORKERS = {
    "child.cjs": workIn("child"),
    "ends.cjs": workIn("ends"),
    "idle.cjs": workIn("idle", `${SAY_DONE} setInterval(Date, 1e6);`),
    "busy.cjs": workIn("busy", `function tiny() {} for (let i = 0; i < 1e6; i++) tiny(); ${SAY_DONE} for (;;);`),
    "left.cjs": workIn("left", `${SAY_DONE} for (;;);`),
    "waits.cjs": workIn("waits", `${SAY_DONE} Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0);`),
  };
  const START = `import { once } from "node:events"; import { Worker } from "node:worker_threads";
    async function start(name, event = "message") { const worker = new Worker("./app/" + name + ".cjs"); await once(worker, event); return worker; }`;

  test("it covers child processes, and workers that end, are terminated or are left running", () => {
    const runner = newRunner({
      ...WORKERS,
      "main.mjs": `${START} import { execSync } from "node:child_process";
        execSync("node app/child.cjs");
        await start("ends", "exit"); await (await start("waits")).terminate();
        console.log(await (await start("idle")).terminate(), await (await start("busy")).terminate());
        (await start("left")).unref();`,
    });
    const run = runner.measure(["app/main.mjs"]);
    expect(run).toMatchObject({ status: 0, stdout: "1 1\n", stderr: "", calls: { tiny: 1e6 } });
    const { sampledMs } = readOut(runner);
    for (const name of ["child", "ends", "idle", "busy", "left", "waits"]) {
      expect(sampledMs(new RegExp(`> ${name} > hydrate`)), name).toBeGreaterThan(80);
    }
  });

  test("workers that are stopped together, at once, or as they end, do not harm the program", () => {
    const runner = newRunner({
      "short.cjs": `function short() {} short(); ${SAY_DONE}`,
      "long.cjs": `function long() {} long(); ${SAY_DONE} setInterval(Date, 1e6);`,
      "main.mjs": `${START}
        for (let round = 0; round < 3; round++) {
          const workers = await Promise.all(["long", "short", "long", "short", "long"].map((name) => start(name)));
          await Promise.all([...workers, new Worker("", { eval: true })].map((worker) => worker.terminate()));
        }
        await Promise.all([start("short"), start("short")]); process.exit(5);`,
    });
    expect(runner.measure(["app/main.mjs"])).toMatchObject({ status: 5, calls: { long: 9, short: 8 } });
  });

  test("Ctrl-C gives the profile of a main that never ends, and of its workers", async () => {
    const runner = newRunner({
      ...WORKERS,
      "main.mjs": `${START} import fs from "node:fs"; import orm from "@acme/orm";
        await start("left");
        function main() { orm.hydrate(200); fs.writeSync(1, "ready\\n"); for (;;); }
        main();`,
    });
    const { pid, ended } = await runner.start(["app/main.mjs"]);
    process.kill(-pid, "SIGINT");
    expect((await ended()).stderr.replace(/\ntimed: waiting.*\n/, "")).toBe("timed: wrote out.json\n");
    for (const path of [/main > hydrate/, /left > hydrate/])
      expect(readOut(runner).sampledMs(path)).toBeGreaterThan(120);
  });

  describe("hot functions", () => {
    const HOT = `function hot(n) { if (n % 1e5 === 7) throw n; let x = n; for (let i = 0; i < 100; i++) x = (x * 31 + i) | 0; return x; }
      /** @timed */ function tagged() {}
      function rare() {}
      function step(n) { if (n % 1e5 === 5e4) rare(); if (n < 5e4) tagged(); return hot(n); }
      function main() { let x = 0; for (let n = 0; n < 3e6; n++) try { x ^= step(n); } catch {} return x; }
      console.log(main());`;

    test("stand down with exact counts and the profile's times, and a tagged one does not", () => {
      const runner = newRunner({ "main.cjs": HOT });
      const { stdout, calls } = runner.measure(["app/main.cjs"]);
      expect(stdout).toBe(runner.project.node(["app/main.cjs"]).stdout);
      expect(calls).toEqual({ main: 1, step: 3e6, hot: 3e6, tagged: 5e4, rare: 30 });
      const { row, paths, functions, run } = readOut(runner);
      expect([row("hot").errors, row("step").errors]).toEqual([30, 30]);
      expect(functions.filter(isSampled).map(({ name }) => name)).toEqual(["step", "hot"]);
      expect(row("hot").totalMs).toBeGreaterThan(row("main").totalMs * 0.4);
      expect(row("main").selfMs).toBeLessThan(row("main").totalMs * 0.5);
      expect(sumOf(functions, (each) => each.selfBusyMs)).toBeLessThanOrEqual(run.wallMs);
      expect(paths).toContainEqual(expect.objectContaining({ name: "main > step > hot", calls: null }));
      expect(paths.filter(({ name }) => /rare|tagged/.test(name))).toMatchObject([
        { name: "main > step > tagged", calls: 5e4 },
        { name: "main > step > rare", calls: 30 },
      ]);
    });

    test("are at every=auto with --no-profile", () => {
      const runner = newRunner({
        "main.cjs": `${HOT} const before = performance.eventLoopUtilization();
          setTimeout(() => console.log(performance.eventLoopUtilization(before).idle > 300), 500);`,
      });
      const { stdout, stderr, calls } = runner.measure(["--no-profile", "app/main.cjs"]);
      expect({ stdout, stderr, calls }).toMatchObject({
        stdout: expect.stringMatching(/true\n$/),
        stderr: "",
        calls: { hot: 3e6 },
      });
      const { profile, paths, row, run } = readOut(runner);
      expect(profile).toBeUndefined();
      expect(run.idleMs).toBeGreaterThan(300);
      expect([isSampled(row("hot")), isSampled(row("tagged"))]).toEqual([true, false]);
      expect(paths).toContainEqual(expect.objectContaining({ name: "main > step > rare", calls: 30 }));
    });
  });

  test.each([
    ["a session", []],
    ["--cpu-prof too", ["--cpu-prof", "--cpu-prof-name=own.cpuprofile"]],
  ])("a program that uses the profiler, by %s, has its profile, and so has the report", (_, flags) => {
    const runner = newRunner({
      "main.cjs": `const orm = require("@acme/orm"); const session = new (require("inspector").Session)();
        session.connect(); session.post("Profiler.enable"); session.post("Profiler.start");
        orm.hydrate(200); ${flags.length > 0 ? "" : 'require("ts-timed").snapshot();'}
        session.post("Profiler.stop", (error, { profile }) => console.log(profile.nodes.some((node) => node.callFrame.functionName === "hydrate")));
        session.post("Profiler.disable"); session.disconnect(); ${flags.length > 0 ? "" : "console.profile(); console.profileEnd(); console.profileEnd();"}
        orm.hydrate(400);`,
    });
    expect(runner.measure(["--", "node", ...flags, "app/main.cjs"])).toMatchObject({
      status: 0,
      stdout: "true\n",
      stderr: "",
    });
    expect(readOut(runner).packageMs("@acme/orm")).toBeGreaterThan(450);
    if (flags.length > 0) expect(runner.project.read("own.cpuprofile")).toContain('"hydrate"');
  });

  test("--after forgets the start of each process, also of one that is too busy for a timer", () => {
    const runner = newRunner({
      "main.cjs": `const orm = require("@acme/orm");
        function early() {}
        function late() { orm.hydrate(200); }
        function warmUp() { orm.hydrate(200); }
        early(); warmUp(); ${blockUntil(3900)} orm.hydrate(4300 - performance.now()); late();`,
    });
    expect(runner.measure(["--after", "4s", "app/main.cjs"]).calls).toEqual({ late: 1 });
    const { run, sampledMs, packageMs } = readOut(runner);
    expect(sampledMs(/warmUp/)).toBe(0);
    expect(packageMs("@acme/orm")).toBeGreaterThan(400);
    expect(run.wallMs).toBeGreaterThan(490);
    expect(run.wallMs).toBeLessThan(3000);
  });
}

/** A frame has a position in the compiled code, and a row the line of the source. */
export function compiledProfileTests(newRunner: (files: Files) => Runner) {
  test("frames are joined to rows, and named by their source's lines", () => {
    const runner = newRunner({
      "main.ts": `interface Unused {\n  a: 1;\n}\n\n\ntype Ms = number;
        function plain(ms: Ms) ${WORK_FOR_MS}
        class Job {\n\n async run(ms: Ms) ${WORK_FOR_MS} }
        const first = async (ms: Ms) => ${WORK_FOR_MS}, second =\n async (ms: Ms) => ${WORK_FOR_MS};
        plain(300); new Job().run(300); first(300); second(300);`,
    });
    expect(runner.measure(["--auto", "async", "main.ts"]).calls).toEqual({ "Job.run": 1, first: 1, second: 1 });
    const frames = readOut(runner).profile.filter((frame) => frame.package === null && frame.selfMs > 120);
    const places = frames.map(({ name, file, line, source }) => `${name} ${file}:${line} ${source}`);
    expect(places.sort()).toEqual(
      ["Job.run main.ts:10", "first main.ts:11", "plain main.ts:7", "second main.ts:11"].map(
        (each) => `${each} undefined`,
      ),
    );
  });
}
