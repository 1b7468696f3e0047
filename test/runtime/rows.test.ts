// Which calls a row holds, when functions share a place, and across resets and switches.
import { expect, test } from "vitest";
import { transform } from "../support/front-ends.ts";
import { run } from "../support/programs.ts";
import { callsOf, Project } from "../support/project.ts";

test.each(["", "every=2", "every=auto", "by=n", "slow=1s"])(
  "functions of different kinds at one place keep apart: @timed %s",
  (options) => {
    const kinds = {
      plain: "*/ export function init(n) {}",
      async: "*/ export async function init(n) { await 0; }",
      generator: "*/ export function* init(n) { yield; }",
      awaited: "await */ export function init(n) { return Promise.resolve(); }",
    };
    const project = new Project({
      "main.mjs": `for (const kind of ${JSON.stringify(Object.keys(kinds))}) {
        const { init } = await import(\`./\${kind}.mjs\`);
        await Promise.all([1, 1, 1].map(init).map((result) => (kind === "generator" ? [...result] : result)));
      }`,
    });
    for (const [kind, rest] of Object.entries(kinds)) {
      project.write({ [`${kind}.mjs`]: transform(`/** @timed ${options} ${rest}`, "src/index.js").code });
    }
    expect(project.node(["main.mjs"], { env: { TIMED: "json:t.json" } })).toMatchObject({ status: 0, stderr: "" });
    expect(project.rows("t.json")).toMatchObject(Array(4).fill({ name: "init", calls: 3, errors: 0 }));
  },
);

test.each(["", "every=2", "every=auto"])(
  "reset frees the by values while calls are in flight: @timed %s",
  (options) => {
    const { rows } = run(`import { reset } from "ts-timed";
    /** @timed by=key ${options} */ async function load(key, gate) { await gate; }
    const gate = turn(); const open = [load("open", gate), load("open", gate)];
    for (let key = 0; key < 150; key++) await load("old" + key);
    reset(); for (let key = 0; key < 99; key++) await load(key);
    await Promise.all(open);`);
    const fresh = Array.from({ length: 99 }, (_, key) => [`load [${key}]`, 1]);
    expect(callsOf(rows)).toEqual({ ...Object.fromEntries(fresh), "load [open]": 2 });
  },
);

test("a row that reset drops gives nothing to the call that sampling had skipped in it", () => {
  const { rows } = run(`import { reset } from "ts-timed";
    /** @timed by=key every=2 */ function work(key, inside) { tick(1); inside?.(); }
    work("a"); work("a", () => { reset(); work("b"); });`);
  expect(callsOf(rows)).toEqual({ "work [a]": 1, "work [b]": 1 });
});

test("enabled: false stops every kind of site", () => {
  const { rows } = run(`import { configure } from "ts-timed";
    /** @timed */ async function later() { await 0; }
    /** @timed */ function* steps() { yield; }
    /** @timed await */ function waits() { return turn(); }
    /** @timed by=n */ async function grouped(n) {}
    /** @timed every=2 */ async function sampled() {}
    /** @timed every=auto */ function adaptive() {}
    /** @timed */ async function unmarked() { try { throw {}; } catch ({ value = await 0 }) {} }
    async function all() {
      await later(); [...steps()]; await waits(); await grouped(1); await sampled(); adaptive(); await unmarked();
    }
    await all(); configure({ enabled: false }); await all(); await all();`);
  expect(rows.map((row) => row.calls)).toEqual(Array(7).fill(1));
});

test("merge adds up slow calls and errors", () => {
  const { shown } = run(`import { merge, reset, snapshot } from "ts-timed";
    /** @timed slow=1ms */ function work(ms) { tick(ms); throw 0; }
    attempt(() => work(2)); const first = snapshot(); reset();
    for (const ms of [0.5, 2, 2]) attempt(() => work(ms)); show(merge(first, snapshot()).functions);`);
  expect(shown[0]).toMatchObject([{ calls: 4, slow: 3, errors: 4 }]);
});

test("a call keeps its row when a sink's start resets", () => {
  const { rows } = run(`import { addSink, reset } from "ts-timed"; /** @timed by=key */ function work(key) {}
    addSink({ start: reset }); work("a");`);
  expect(callsOf(rows)).toEqual({ "work [a]": 1 });
});
