import fs from "node:fs";
import { expect, test } from "vitest";
import { parseWords } from "../../../runtime/outputs/word-list.ts";
import { run, start } from "../../support/programs.ts";

const WORK = "/** @timed */ function work(ms = 1) { tick(ms); }\n";

test("a callback's ndjson line has its context", () => {
  const { project } = run("const rows = [1]; rows.map(/** @timed */ (row) => row);", { timed: "ndjson:t.ndjson" });
  expect(JSON.parse(project.read("t.ndjson"))).toMatchObject({ name: "(anonymous)", context: "rows.map" });
});

test("ndjson has a line for every call, and nothing captured", () => {
  const { project } = run(
    `/** @timed by=n capture */ function f(n) { tick(n); if (n > 1) throw 1; } f(1); attempt(() => f(2));`,
    {
      timed: "ndjson:logs/today/t.ndjson",
    },
  );
  const common = { name: "f", file: "main.mjs", line: 1, labels: {} };
  expect(
    project
      .read("logs/today/t.ndjson")
      .split("\n", 2)
      .map((line) => JSON.parse(line)),
  ).toEqual([
    { ...common, by: 1, index: 1, startMs: 1000, ms: 1, failed: false },
    { ...common, by: 2, index: 2, startMs: 1001, ms: 2, failed: true },
  ]);
});

test("trace nests synchronous calls, and gives overlapping ones tracks of their own", () => {
  const { project } = run(
    `${WORK} /** @timed */ function outer() { tick(1); work(2); }
    /** @timed */ async function wait() { tick(1); await turn(); tick(1); }
    outer(); await Promise.all([wait(), wait()]);`,
    { timed: "trace:t.json" },
  );
  expect(JSON.parse(project.read("t.json"))).toMatchObject([
    { name: "work", ph: "X", ts: 1_001_000, dur: 2000, tid: 1 },
    { name: "outer", ph: "X", ts: 1_000_000, dur: 3000, tid: 1 },
    { name: "wait", ts: 1_003_000, dur: 3000, tid: 2 },
    { name: "wait", ts: 1_004_000, dur: 3000, tid: 3 },
  ]);
});

test("%p is new in each process, and chdir does not move a file", () => {
  const { project } = run(`/** @timed */ function f() {} f(); process.chdir("..");`, { timed: "json:out/%p.json" });
  project.node(["main.mjs"], { env: { TIMED: "json:out/%p.json" } });
  expect(project.list("out").map((file) => project.rows(`out/${file}`)[0].calls)).toEqual([1, 1]);
});

test("a Windows path keeps its colon and backslashes", () => {
  expect(parseWords(String.raw`table,json:C:\my runs\t.json`)).toEqual({
    words: [{ kind: "table" }, { kind: "json", path: String.raw`C:\my runs\t.json` }],
    problems: [],
  });
});

const PATHS = [
  "main.mjs/t.json",
  "/no-such-volume/t.json",
  ".",
  ...(process.platform === "linux" ? ["/dev/full"] : []),
];

test.each(["json", "ndjson", "trace"].flatMap((kind) => PATHS.map((path) => [kind, path])))(
  "%s:%s gives one warning, and the program runs on",
  (kind, path) => {
    const { printed, shown, project } = run(
      `import { flush } from "ts-timed"; ${WORK} for (let i = 0; i < 3; i++) { work(); await flush(); } show("end");`,
      { timed: `${kind}:${path}` },
    );
    expect(shown).toEqual(["end"]);
    expect(printed).toEqual([expect.stringContaining(`cannot write ${project.path(path)}`)]);
    expect(project.list()).toEqual(["main.mjs", "node_modules", "prelude.cjs"]);
  },
);

const UNTIL_INPUT = `${WORK} show("ready"); process.stdin.resume().on("end", () => { for (let i = 0; i < 5000; i++) work(); });`;

test("a closed stderr does not stop the program", async () => {
  const { child, ready, ended, project } = start(UNTIL_INPUT, { timed: "log,table,json:t.json" });
  await ready;
  child.stderr.destroy();
  child.stdin.end();
  expect(await ended).toMatchObject({ status: 0 });
  expect(project.rows("t.json")[0].calls).toBe(5000);
});

test("a closed pipe gives one warning", async () => {
  const { child, ready, ended } = start(UNTIL_INPUT, { timed: "ndjson:/dev/stdout" });
  await ready;
  child.stdout.destroy();
  child.stdin.end();
  expect(await ended).toMatchObject({ status: 0, stderr: expect.stringMatching(/^.*cannot write \/dev\/stdout.*\n$/) });
});

test("json replaces its file whole, so a reader that has it open never sees a change", () => {
  const { shown, row } = run(`import fs from "node:fs"; import { flush } from "ts-timed"; ${WORK}
    work(); await flush(); const reader = fs.openSync("timings.json"); work(); await flush();
    show(JSON.parse(fs.readFileSync(reader)).functions[0].calls);`);
  expect([shown[0], row("work")?.calls]).toEqual([1, 2]);
});

test.runIf(process.platform !== "win32").each([0o600, 0o666])(
  "a file that is written again keeps the mode %i",
  (mode) => {
    const { project } = run("/** @timed */ function f() {} f();");
    const files = ["a.json", "b.ndjson"];
    for (const file of files) fs.chmodSync(project.write({ [file]: "old" }).path(file), mode);
    project.node(["main.mjs"], { env: { TIMED: "json:a.json,ndjson:b.ndjson" } });
    expect(files.map((file) => project.read(file)[0])).toEqual(["{", "{"]);
    expect(files.map((file) => fs.statSync(project.path(file)).mode & 0o777)).toEqual([mode, mode]);
  },
);

test.runIf(process.platform !== "win32")("json writes through a link, also one to a file that is not there yet", () => {
  const { project } = run(`import fs from "node:fs"; import { flush } from "ts-timed"; ${WORK}
    fs.symlinkSync("runs/latest.json", "timings.json"); work(); await flush(); work();`);
  expect(fs.readlinkSync(project.path("timings.json"))).toBe("runs/latest.json");
  expect(project.rows("runs/latest.json")[0].calls).toBe(2);
});

test.each([
  ["the first calls", ""],
  ["later calls", "after();"],
  ["a program that has used timers", "clearInterval(setInterval(() => {}, 1000));"],
])("a caught stack overflow in %s ends no stream, and keeps no process alive", (_, before) => {
  const { project, printed } = run(
    `/** @timed */ function deep() { deep(); } /** @timed */ function after() {}
    ${before} attempt(deep); await turn(); attempt(deep); for (let i = 0; i < 10; i++) after();`,
    { timed: "ndjson:t.ndjson,trace:t.json" },
  );
  const records = project.read("t.ndjson").trimEnd().split("\n");
  for (const events of [records.map((line) => JSON.parse(line)), JSON.parse(project.read("t.json"))]) {
    expect(events.slice(-11).map(({ name }) => name)).toEqual(["deep", ...Array(10).fill("after")]);
  }
  expect(printed).toEqual([]);
});

test("a trace keeps off the names of Chrome's own events", () => {
  const names = ["Paint", "v8.run", "navigationStart", "thread_name", "Cart.add", "load"];
  const program = names.map((name, i) => `/** @timed name=${name} */ function f${i}() {} f${i}();`).join("\n");
  const events = JSON.parse(run(program, { timed: "trace:t.json" }).project.read("t.json"));
  expect(events.map(({ name }) => name).join(" ")).toBe(
    "Paint() v8.run() navigationStart() thread_name() Cart.add load",
  );
});
