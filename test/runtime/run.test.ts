// The account of a run, with tags alone.
import { describe, expect, test } from "vitest";
import { merge } from "../../runtime/api/merge.ts";
import { accountNotes } from "../../runtime/text/account.ts";
import { rowOf } from "../cli/programs.ts";
import { profileOf } from "../support/profiles.ts";
import { run } from "../support/programs.ts";

const REAL = { env: { REAL_CLOCK: "1" } };
const HELPERS = `const spin = (ms) => { for (const end = performance.now() + ms; performance.now() < end; ); };
  const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));`;
const PROGRAM = `${HELPERS}
  async function untimed() { await sleep(300); spin(400); }
  /** @timed */ async function load() { spin(100); await untimed(); }
  await load();`;

test("a snapshot has the thread's time, its idle time and the process's CPU time", () => {
  const { project } = run(PROGRAM, REAL);
  const { wallMs, idleMs, cpuMs } = JSON.parse(project.read("timings.json")).run;
  expect(idleMs).toBeGreaterThan(150);
  expect(wallMs - idleMs).toBeGreaterThan(499);
  expect(cpuMs).toBeGreaterThan(20);
  expect(cpuMs).toBeLessThan(wallMs * 2);
});

test("a table with waits has the account, and says that they include other code", () => {
  const { stderr } = run(PROGRAM, { ...REAL, timed: "table" });
  expect(stderr).toMatch(
    /^[\d.]+ m?s run: \d+ ms in timed functions, [\d.]+ m?s in other code, \d+ ms idle\nOther code did more/m,
  );
  expect(run("/** @timed */ function f() {}\nf();", { timed: "table" }).stderr).not.toContain(" run: ");
});

test("a reset starts the run again", () => {
  const source = `import { reset, snapshot } from "ts-timed"; ${HELPERS}
    spin(200); await sleep(200); const start = performance.now(); reset(); spin(20);
    show(snapshot().run); show(performance.now() - start);`;
  const [{ wallMs, idleMs, cpuMs }, sinceMs] = run(source, REAL).shown;
  expect(idleMs).toBe(0);
  expect(wallMs).toBeGreaterThan(19);
  expect(wallMs).toBeLessThanOrEqual(sinceMs);
  expect(cpuMs).toBeLessThan(sinceMs * 2 + 20);
});

test.each(["await worker.terminate()", "worker.unref()"])("a worker has its own run, after %s", (stop) => {
  const { project } = run(
    {
      "main.mjs": `import "ts-timed"; import { Worker } from "node:worker_threads"; import { once } from "node:events"; ${HELPERS}
        const worker = new Worker("./worker.mjs"); await once(worker, "message"); await sleep(400); ${stop};`,
      "worker.mjs": `import { parentPort } from "node:worker_threads"; ${HELPERS}
        /** @timed */ function work() { spin(100); }
        work(); parentPort.postMessage(1); setInterval(Date, 1e6);`,
    },
    REAL,
  );
  const [file] = project.list().filter((name) => /^timings\..+\.json$/.test(name));
  const own = JSON.parse(project.read(file)).run;
  expect(Object.keys(own)).toEqual(["wallMs", "idleMs"]);
  expect(own.idleMs).toBeGreaterThan(200);
  expect(own.wallMs - own.idleMs).toBeGreaterThan(99);
});

describe("merge", () => {
  const of = (fields) => ({ format: 1, functions: [], ...fields });
  const main = of({ run: { wallMs: 10, idleMs: 4, cpuMs: 9 }, profile: profileOf({ a: 1, "a > b": 2 }) });
  const worker = of({ run: { wallMs: 5, idleMs: 1 }, profile: profileOf({ "orm:a": 8, a: 0, "a > b": 4 }) });

  test("adds up runs, and profiles by path, and changes no input", () => {
    const before = structuredClone([main, worker]);
    expect(merge(main, worker)).toEqual(
      of({ run: { wallMs: 15, idleMs: 5, cpuMs: 9 }, profile: profileOf({ a: 1, "a > b": 6, "orm:a": 8 }) }),
    );
    expect([main, worker]).toEqual(before);
    expect(merge(worker).run).toEqual(worker.run);
  });

  test("leaves the run out if an input lacks it", () => {
    expect(merge(main, of({}))).toEqual(of({ profile: main.profile }));
  });
});

describe("the notes", () => {
  const notesOf = (fields, showsWaits = true) =>
    accountNotes(
      { format: 1, functions: [rowOf({ totalMs: 1000 })], run: { wallMs: 5800, idleMs: 1300 }, ...fields },
      showsWaits,
    );

  test("begin with the three parts, which are estimates if a row is", () => {
    expect(notesOf({})[0]).toBe("5.80 s run: 1.00 s in timed functions, 3.50 s in other code, 1.30 s idle");
    expect(notesOf({ functions: [{ ...rowOf({ totalMs: 1000 }), calls: 9 }] })[0]).toContain(
      "~1.00 s in timed functions, ~3.50 s in",
    );
  });

  test("name other code only if it did more work than the rows, ours aside, and there are waits", () => {
    expect(notesOf({})[1]).toMatch(/waits include that work.*timed run/);
    expect(notesOf({}, false)).toHaveLength(1);
    expect(notesOf({ run: { wallMs: 5800, idleMs: 4000 } })).toHaveLength(1);
    expect(notesOf({ profile: profileOf({ "ts-timed:parse": 3000 }) })).toHaveLength(1);
  });

  test("say when the process got far less CPU than its work took", () => {
    const withCpu = (cpuMs) => notesOf({ run: { wallMs: 1500, idleMs: 500, cpuMs } });
    expect(withCpu(900)).toHaveLength(1);
    expect(withCpu(300)[1]).toMatch(/^The process got 300 ms of CPU for 1.00 s of work/);
  });
});
