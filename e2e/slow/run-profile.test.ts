import { describe, expect, test } from "vitest";
import { isSampled, sumOf } from "../../runtime/model/figures.ts";
import type { Files } from "../../test/cli/build-suite.ts";
import { realCallerTests } from "../../test/cli/real-callers-suite.ts";
import {
  blockUntil,
  compiledProfileTests,
  profileTests,
  readOut,
  WORK_FOR_MS,
} from "../../test/cli/run-profile-suite.ts";
import { Runner } from "../../test/cli/run-suite.ts";
import { undisturbedTests } from "../../test/cli/undisturbed-suite.ts";
import { Project } from "../../test/support/project.ts";

const newRunner = (files: Files) => new Runner(new Project(files));
const LOOP = "function hot() {}\nconst loop = (count) => { for (let i = 0; i < count; i++) hot(); };\n";

profileTests(newRunner);
compiledProfileTests(newRunner);
realCallerTests(newRunner);
undisturbedTests(newRunner);

describe("a function that has stood down", () => {
  test("is counted exactly through snapshots, a reset and a time with recording off", () => {
    const runner = newRunner({
      "main.cjs": `const { snapshot, reset, configure } = require("ts-timed"); ${LOOP}
        const show = () => console.log(snapshot().functions.find(({ name }) => name === "hot").calls);
        loop(1e6); show(); loop(5); show(); reset(); loop(1e5); show();
        loop(70); configure({ enabled: false }); loop(1e5); configure({ enabled: true }); loop(3);`,
    });
    const { stdout, calls } = runner.measure(["main.cjs"]);
    expect(stdout).toBe("1000000\n1000005\n100000\n");
    expect(calls).toMatchObject({ hot: 100_073, loop: 3 });
  });

  test("takes no time from while recording was off", () => {
    const runner = newRunner({
      "main.cjs": `const { configure } = require("ts-timed"); function work(ms) ${WORK_FOR_MS}
        for (let i = 0; i < 1e5; i++) work(-1);
        configure({ enabled: false }); work(2000); configure({ enabled: true }); work(300);`,
    });
    runner.measure(["main.cjs"]);
    expect(readOut(runner).row("work").totalMs).toBeGreaterThan(200);
    expect(readOut(runner).row("work").totalMs).toBeLessThan(1500);
  });

  test("loses few calls to --after, also if it has turned slow", () => {
    const runner = newRunner({
      "main.cjs": `function work(ms) ${WORK_FOR_MS}
        for (let i = 0; i < 1e5; i++) work(-1);
        ${blockUntil(3900)} while (performance.now() < 4000);
        for (let i = 0; i < 200; i++) work(1);`,
    });
    expect(runner.measure(["--after", "4s", "main.cjs"]).calls.work).toBeGreaterThanOrEqual(200 - 16);
  });

  test("counts each error of a stack overflow", () => {
    const runner = newRunner({
      "main.cjs": `let entered = 0; function deep(n) { entered++; if (n !== 0) deep(n - 1); }
        for (let i = 0; i < 1e3; i++) deep(99);
        try { deep(-1); } catch {} console.log(entered);`,
    });
    const entered = Number(runner.measure(["main.cjs"]).stdout);
    const { calls, errors } = readOut(runner).row("deep");
    // The call that overflows may have been counted, and not have run its first statement.
    expect(calls - entered).toBeOneOf([0, 1]);
    expect(errors).toBeGreaterThanOrEqual(entered - 1e5);
    expect(errors).toBeLessThanOrEqual(calls - 1e5);
  });

  test.each(['import "./early.mjs";', 'export * from "./early.mjs";'])(
    "runs in the cycle of %s before its module has, and as a copy of its text",
    (link) => {
      const runner = newRunner({
        "main.mjs": `${link}
        export function half(n) { if (n < 0) throw "negative"; return n / 2; }
        for (let i = 0; i < 1e5; i++) half(i);
        const copy = (0, eval)("(" + half + ")");
        try { console.log(copy(8)); copy(-1); } catch (error) { console.log(error); }`,
        "early.mjs": 'import { half } from "./main.mjs"; for (let i = 0; i < 1e5; i++) half(i);',
      });
      expect(runner.measure(["main.mjs"])).toMatchObject({ stdout: "4\nnegative\n", calls: { half: 2e5 } });
    },
  );

  test("is never one that runs as the callback of an async call, whose busy time holds it", () => {
    const runner = newRunner({
      "main.cjs": `function onRow() {}
        async function read() { await Promise.resolve(Array(1e5).fill(0)).then(Function("each", "return (rows) => rows.forEach(each)")(onRow)); }
        read();`,
    });
    runner.measure(["main.cjs"]);
    const { row } = readOut(runner);
    expect(isSampled(row("onRow"))).toBe(false);
    expect(row("read").busyMs).toBeGreaterThan(row("onRow").totalMs);
  });
});

test("the default report names what is inside a large self time, and untimed code of the project", () => {
  const runner = newRunner({
    "main.cjs": `function sign() { for (const end = Date.now() + 700; Date.now() < end; ) require("crypto").pbkdf2Sync("a", "b", 1e4, 9, "sha1"); }
      function untimed(ms) ${WORK_FOR_MS}
      async function login() { await 0; sign(); }
      login(); untimed(300);`,
  });
  expect(runner.run(["main.cjs"]).stderr).toMatch(/^Inside self time: sign: \d+% in pbkdf2Sync\.$/m);
  const { stderr } = runner.run(["--auto", "async", "main.cjs"]);
  expect(stderr).toMatch(/^In the project, with no row: untimed \d+% \(main.cjs:2\)/m);
  expect(stderr).toMatch(/^function .*\nlogin .*\n\n/m);
});

test("a call that hangs gets its work, though an earlier call of its function has ended", () => {
  const runner = newRunner({
    "main.cjs": `\nfunction hang(ms) { if (ms) { ${WORK_FOR_MS.replace("return x;", "")} process.exit(); } }\nhang(0); hang(900);`,
  });
  expect(runner.run(["main.cjs"]).stderr).toMatch(/^In calls that have not ended: hang [4-9]\d% \(main.cjs:2\)/m);
});

test("with --after, calls that began earlier keep only their later time", () => {
  const runner = newRunner({
    "main.cjs": `function load() { ${blockUntil(2100)} }
      async function start() { ${blockUntil(1200)} await new Promise(setImmediate); load(); await 0; }
      start();`,
  });
  runner.measure(["--after", "2s", "main.cjs"]);
  const { functions, run, row } = readOut(runner);
  expect(row("load").selfMs).toBeGreaterThan(50);
  expect(sumOf(functions, (each) => each.selfBusyMs)).toBeLessThanOrEqual(run.wallMs);
  expect(row("start").totalMs).toBeLessThanOrEqual(run.wallMs);
});

test("Node's wrapper of an evaluated worker is not timed, and a worker with an environment of its own is named", () => {
  const runner = newRunner({
    "main.cjs": `const { Worker } = require("worker_threads");
      function start() { new Worker("1", { eval: true }); new Worker("1", { eval: true, env: {} }); } start();`,
  });
  const { calls, stderr } = runner.measure(["main.cjs"]);
  expect(calls).toEqual({ start: 1 });
  expect(stderr).toMatch(/^timed: main.cjs gave a Node process or a worker an environment without/);
});

test("the run says that it spoils coverage, and hides NODE_OPTIONS in .env", () => {
  const runner = newRunner({ ".env": "NODE_OPTIONS=--no-warnings", "main.cjs": "function work() {}\nwork();" });
  const { stderr } = runner.measure(["main.cjs"], { env: { NODE_V8_COVERAGE: "coverage" } });
  expect(stderr).toMatch(/^timed: .*dotenv.*\ntimed: main.cjs also measures coverage.*\n$/);
});

test("a collection that interrupts Node does not change what Node gives the program", () => {
  // Each new script has the agent parse a URL and read a file's size. The growing heap brings many collections.
  const runner = newRunner({
    "main.cjs": `const fs = require("fs"), vm = require("vm"), kept = [];
      const check = "for (let i = 0; i < 300; i++) if (new URL('https://a.example/b').host !== 'a.example' || !fs.statSync('.').isDirectory()) console.log('wrong');";
      Object.assign(globalThis, { fs });
      for (let n = 0, end = Date.now() + 6000; Date.now() < end; n++) {
        fs.writeFileSync("s" + n, "");
        vm.runInThisContext(check, "file://" + __dirname + "/s" + n);
        kept.push(Buffer.alloc(60_000, 1));
      }`,
  });
  expect(runner.measure(["main.cjs"])).toMatchObject({ status: 0, stdout: "" });
});

test("a worker with a small heap runs a large file untimed", () => {
  const runner = newRunner({
    "large.cjs": Array.from(
      { length: 3000 },
      (_, n) => `exports.f${n} = (a, b) => { if (a > b) return a * ${n} + b; return [a, b].map((x) => x + 1); };`,
    ).join("\n"),
    "worker.cjs": 'console.log(require("./large.cjs").f1(2, 1));',
    "main.cjs":
      'new (require("worker_threads").Worker)("./worker.cjs", { resourceLimits: { maxOldGenerationSizeMb: 32 } });',
  });
  expect(runner.measure(["main.cjs"])).toMatchObject({
    stdout: "3\n",
    stderr: expect.stringContaining("maxOldGenerationSizeMb"),
  });
});

test("WebAssembly that the project calls is not the project's, and our hooks thread is not Node's", () => {
  // The module's `spin(n)` counts down from n.
  const bytes = "AGFzbQEAAAABBQFgAX8AAwIBAAcIAQRzcGluAAAKEAEOAANAIABBAWsiAA0ACws=";
  const modules = Array.from({ length: 200 }, (_, n) => [`m${n}.mjs`, "export function f() {}"]);
  const runner = newRunner({
    ...Object.fromEntries(modules),
    "main.mjs": `${modules.map(([file]) => `import "./${file}";`).join("")}
      const { spin } = new WebAssembly.Instance(new WebAssembly.Module(Buffer.from("${bytes}", "base64"))).exports;
      for (const end = Date.now() + 400; Date.now() < end; ) spin(1e7);`,
  });
  runner.measure(["main.mjs"]);
  const { packageMs, sampledMs } = readOut(runner);
  expect(packageMs("(wasm)")).toBeGreaterThan(250);
  expect(sampledMs(/makeAsyncRequest/)).toBe(0);
});

test("a program with no function has a report too", () => {
  const { stderr } = newRunner({ "main.cjs": `const ms = 400;\n${WORK_FOR_MS}` }).run(["main.cjs"]);
  expect(stderr).toMatch(
    / run: 0 ns in timed functions.*with no row: \(top level\) \d+% \(main.cjs:1\).*nothing was timed/s,
  );
});

test.each(["main.mts", "main.cts"])("the run of %s begins after it has been compiled", (file) => {
  const runner = newRunner({ [file]: "function work(): void {}\nwork(); console.log(performance.now());" });
  const startMs = Number(runner.measure([file]).stdout);
  expect(readOut(runner).run.wallMs).toBeLessThan(startMs / 2);
});

test("a process that only starts others is not in the run", () => {
  const runner = newRunner({
    "package.json": { scripts: { start: "node main.cjs" } },
    "main.cjs": "function work() {}\nsetTimeout(work, 1000); process.on('exit', () => console.log(performance.now()));",
  });
  const ownMs = Number(runner.measure(["--", "npm", "start", "--silent"]).stdout);
  expect(readOut(runner).run.wallMs).toBeLessThan(ownMs + 500);
  expect(readOut(runner).packageMs("npm")).toBe(0);
});

test("where the inspector is denied, the program runs on, and the report says what it lacks", () => {
  const runner = newRunner({ "main.cjs": `${LOOP} loop(1e6); console.log("done");` });
  const flags = [
    "--experimental-permission",
    "--allow-fs-read=*",
    "--allow-fs-write=*",
    "--allow-worker",
    "--no-warnings",
  ];
  const run = runner.measure(["--", "node", ...flags, "main.cjs"]);
  expect(run).toMatchObject({ status: 0, stdout: "done\n", calls: { hot: 1e6 } });
  expect(run.stderr).toMatch(
    /^timed: main.cjs could not start V8's sampler \(.+\), so the report does not say whose work/,
  );
  expect(isSampled(readOut(runner).row("hot"))).toBe(true);
});

test("a worker that is ended for lack of memory leaves its rows, and the report says that it was cut short", () => {
  const runner = newRunner({
    "grow.cjs": "function work() {}\nwork(); for (const all = []; ; ) all.push({ all });",
    "main.cjs":
      'new (require("worker_threads").Worker)("./grow.cjs", { resourceLimits: { maxOldGenerationSizeMb: 60 } }).on("error", Boolean);',
  });
  expect(runner.measure(["main.cjs"])).toMatchObject({
    calls: { work: 1 },
    stderr: expect.stringContaining("had a thread cut short"),
  });
});

test("a loop that was compiled before the sampler slowed down keeps its time", () => {
  const runner = newRunner({
    "main.cjs": `let seed = 1;
      const steps = [(depth) => walk(depth) + 1, (depth) => walk(depth) + 2, (depth) => walk(depth) + 3];
      function walk(depth) { return depth === 0 ? 0 : steps[(seed = (seed * 48271) % 2147483647) % 3](depth - 1); }
      function work(ms) ${WORK_FOR_MS}
      work(100); while (process.cpuUsage().user < 1e6) walk(100); work(600);`,
  });
  runner.measure(["--auto", "none", "main.cjs"]);
  expect(readOut(runner).sampledMs(/work$/)).toBeGreaterThan(500);
});

test("samples are kept across collections", () => {
  const runner = newRunner({
    "main.cjs": `function work(ms) ${WORK_FOR_MS}\nwork(300); setTimeout(work, 5500, 300);`,
  });
  runner.measure(["main.cjs"]);
  expect(readOut(runner).sampledMs(/work/)).toBeGreaterThan(450);
  const { run, sampledMs } = readOut(runner);
  expect(run.idleMs).toBeGreaterThan(4500);
  expect(run.idleMs + sampledMs(/./)).toBeCloseTo(run.wallMs, -3);
});

test("--after longer than the run says so", () => {
  const run = newRunner({ "main.cjs": "function work() {}\nwork();" }).run(["--after", "1h", "main.cjs"]);
  expect(run.stderr).toBe(
    "timed: nothing was timed: no function of the project was called after the first 3600 s. Top-level code is in no function\n",
  );
});

describe("a compiled file", () => {
  const files = {
    "tsconfig.json": {
      compilerOptions: { outDir: "dist", rootDir: "src", sourceMap: true, types: [], lib: ["es2015"] },
    },
    "src/main.ts": `interface Unused {\n  a: 1;\n}\n\nfunction plain(ms: number) ${WORK_FOR_MS}\n\n\nasync function load() { plain(100); }\nload();`,
  };
  const built = () => {
    const runner = newRunner(files);
    expect(runner.project.node(["node_modules/typescript/lib/tsc.js"]).stdout).toBe("");
    return runner;
  };
  const place = (line: number) => ({ file: "dist/main.js", source: { file: "src/main.ts", line } });

  test("has the source of its rows, nodes and frames, which reports show", () => {
    const runner = built();
    runner.measure(["dist/main.js"]);
    const { functions, tree } = readOut(runner);
    for (const list of [functions, tree])
      expect(list).toMatchObject([
        { name: "load", ...place(8) },
        { line: 2, ...place(5) },
      ]);
    expect(runner.run(["dist/main.js"]).stderr).toMatch(/^plain .* src\/main.ts:5$/m);
    runner.measure(["--auto", "async", "dist/main.js"]);
    expect(readOut(runner).profile).toContainEqual(expect.objectContaining({ name: "plain", line: 2, ...place(5) }));
  });

  test.each(["", "{", '{"version":3,"sources":["a.ts"],"mappings":7}'])("whose map is %j has none", (map) => {
    const runner = built();
    runner.project.write({ "dist/main.js.map": map });
    expect(runner.measure(["dist/main.js"])).toMatchObject({ stderr: "", calls: { plain: 1, load: 1 } });
    expect(readOut(runner).functions.map(({ source }) => source)).toEqual([undefined, undefined]);
  });
});
