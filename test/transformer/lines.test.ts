// Which line gets which count and time, on a clock that only the program moves. Generated functions are in test/properties.
import { describe, expect, test, vi } from "vitest";
import { FRONT_ENDS, frontEnds } from "../support/front-ends.ts";
import { run } from "../support/programs.ts";

const HELPERS = `const wait = (ms, value) => new Promise((resolve) => setImmediate(() => { tick(ms); resolve(value); }));
  function* slowly(count) { while (tick(10), count--) yield; }`;

/** A line that ends in `// hits runMs` or `// hits runMs pauses pausedMs` has those figures, and any other no entry. */
const BODIES: Record<string, string> = {
  "several statements on a line count once": `
    tick(1); tick(2); // 1 3
    if (n) tick(4); else tick(8); // 1 4
    for (let i = 0; i < 3; i++) tick(16); // 1 48
    tick( // 1 32
      32); tick(64); // 1 64`,
  "a loop's head has the time of its test and its iterator": `
    while (tick(1), n++ < 3) { // 1 3
      tick(2); // 2 4
    }
    for (const each of slowly(2)) // 1 30
      continue; // 2 0
    do { // 1 8
      n--; // 2 0
    } while (tick(4), n > 2);`,
  "a body that begins on the line of its head": `
    for (let i = 0; i < 3; i++) { tick(1); // 1 3
      tick(2); // 3 6
    }`,
  "a jump leaves the time with the line that it lands on": `
    block: {
      if (n) break block; // 1 0
      tick(1); } tick(2); // 1 2
    switch (n) { // 1 0
      case 0: tick(4); // 0 0
      case 1: tick(8); // 1 8
      default: tick(16); // 1 16
    }`,
  "a throw ends a line, and a return's finally has its own": `
    try { // 1 0
      tick(1), null.a; // 1 1
      tick(2); // 0 0
    } catch {
      return tick(4); // 1 4
    } finally {
      tick(8); // 1 8
    }`,
  "an inner function is a callee, and a declaration no statement": `
    function inner() {
      tick(1);
    }
    [1, 2].forEach(() => { // 1 2
      inner();
    });
    ;`,
  "work and pauses on one line, and a pause on a line with no statement": `
    tick(1), await wait(100), tick(2); // 1 3 1 100
    const pair = [ // 1 4
      await wait(200), // 0 0 1 200
      tick(4),
    ];
    for await (const each of [1, 2]) // 1 0 3 0
      tick(8); // 2 16
    return tick(16), wait(400); // 1 16 1 400`,
};

function figuresIn(body: string) {
  return body.split("\n").flatMap((code, offset) => {
    const [hits, runMs, pauses = 0, pausedMs = 0] = /\/\/ ([\d ]+)$/.exec(code)?.[1].split(" ").map(Number) ?? [];
    return hits === undefined ? [] : { offset, hits, runMs, pauses, pausedMs };
  });
}

/** What is waited for, and its `text`. */
const WAITS = [
  ['await db.users.find("secret", 42)', "db.users.find"],
  ["await this.db?.users.find()", "db.users.find"],
  ['await db.users.find("secret").then(() => "secret").catch(() => {})', "db.users.find.catch"],
  ['await db["secret"]?.find?.()', ".find"],
  ["await db.sql`secret`", "db.sql"],
  ["await new Promise((resolve) => resolve(42))", "new Promise"],
  ['await import("node:path")', "import"],
  ["await (db as any)!.ready", "db.ready"],
  ['await "secret"', "await"],
  ["await (42 ? `secret` : /secret/)", "await"],
  ["for await (const each of db.rows(42));", "db.rows"],
  ["for await (const each of [42]);", "for await"],
  ['return db.users.find("secret")', "db.users.find"],
];

describe.each(FRONT_ENDS)("%s", (frontEnd) => {
  test("each statement has its hits and its time", () => {
    const functions = Object.values(BODIES).map(
      (body, n) =>
        `/** @timed lines */ ${body.includes("await") ? "async" : ""} function f${n}(n) {${body}\n}\nawait f${n}(1);`,
    );
    const { row } = run([HELPERS, ...functions].join("\n"), { frontEnd });
    for (const [n, [title, body]] of Object.entries(BODIES).entries()) {
      const { line, lines } = row(`f${n}`);
      const found = lines.map(({ line: at, text, turns, ...figures }) => ({ offset: at - line, ...figures }));
      expect(found, title).toEqual(figuresIn(body));
    }
  });

  test("a pause is named by what it waits for, with no argument and no literal", () => {
    const functions = WAITS.map(
      ([code], n) => `/** @timed */ async function f${n}() { ${code} } await f${n}.call({ db });`,
    );
    const db = "const db = { users: { find: async () => {} }, sql() {}, rows: () => [] };";
    const { rows, project } = run({ "main.mts": [db, ...functions].join("\n") }, { frontEnd });
    expect(rows.map(({ lines }) => lines.map(({ text }) => text).join())).toEqual(WAITS.map(([, text]) => text));
    expect(project.read("timings.json")).not.toContain("secret");
  });

  test("a promise that is returned waits on the line of the return that took effect", () => {
    const body = `(n) {
      if (n === 0) return wait(1);
      if (n === 1) return 5;
      try { return wait(20); } finally {
        out: try { return Promise.resolve(); } finally { break out; }
      }
    }`;
    const { rows } = run(
      `${HELPERS}
      /** @timed */ async function settles${body}
      /** @timed */ async function pauses${body.replace("{", "{ if (n < 0) await 0;")}
      /** @timed await */ function awaited${body}
      /** @timed await every=2 */ function sampled${body}
      for (const fn of [settles, pauses, awaited, sampled]) for (const n of [0, 1, 2, 2]) await fn(n);`,
      { frontEnd },
    );
    expect(rows).toHaveLength(4);
    for (const { line, lines } of rows) {
      expect(lines).toEqual([
        { line: line + 1, text: "wait", pauses: 1, pausedMs: 1 },
        { line: line + 3, text: "wait", pauses: 2, pausedMs: 40 },
      ]);
    }
  });

  test("an arrow's expression is its one line, and a generator waits for its reader", () => {
    const { row } = run(
      `${HELPERS}
      /** @timed lines */ const arrow = async () => (
        wait(tick(1) ?? 10));
      /** @timed */ function* steps() {
        yield;
        yield* slowly(1);
      }
      /** @timed lines */ function empty() {}
      await arrow(); for (const each of steps()) tick(2); empty();`,
      { frontEnd },
    );
    expect(row("arrow").lines).toEqual([{ line: 4, text: "wait", hits: 1, runMs: 1, pauses: 1, pausedMs: 10 }]);
    expect(row("steps").lines).toEqual([
      { line: 6, text: "yield", pauses: 1, pausedMs: 2 },
      { line: 7, text: "yield* slowly", pauses: 1, pausedMs: 22 },
    ]);
    expect(row("empty")).not.toHaveProperty("lines");
  });

  test("a pause that cannot be followed gives no lines, and the option gets a warning", () => {
    const warn = vi.spyOn(console, "warn").mockImplementation(() => {});
    const { row } = run(
      "/** @timed lines */ async function f() { await 0;\nfor await (const { a = tick(1) } of [{}]); } await f();",
      { frontEnd },
    );
    expect(warn.mock.calls).toEqual([[expect.stringMatching(/main\.mjs:1:36: @timed: this function gets no `lines`/)]]);
    warn.mockRestore();
    expect(row("f")).toMatchObject({ calls: 1, busyMs: null });
    expect(row("f")).not.toHaveProperty("lines");
  });

  test("a function that never pauses gets no code for lines", () => {
    expect(
      frontEnds[frontEnd]("/** @timed */ function f(n) { n++; return n > 1 ? [n] : n + 1; }", "a.mjs", {}),
    ).not.toMatch(/spots|\.line/);
  });
});

test.each(["babel", "text"] as const)("%s: a `with` object is asked for no name of ours", (frontEnd) => {
  const code = `const asked = [];
    /** @timed lines */ function f() {
      with (new Proxy({}, { has: (_, key) => void asked.push(key) })) {
        tick(1);
      }
    }
    f(); show(asked);`;
  const { shown, row } = run({ "main.cjs": code }, { frontEnd });
  expect(shown).toEqual([["tick"]]);
  expect(row("f").lines).toMatchObject([{ line: 3, hits: 1, runMs: 1 }]);
});

test.each(FRONT_ENDS)("through %s, a plain function has lines only if it may return a thenable", (frontEnd) => {
  const hasLines = (value: string) =>
    frontEnds[frontEnd](`/** @timed */ const f = (a, b) => (${value});`, "a.mjs", {}).includes("spots");
  const never = ["1", "`a`", "-a", "typeof a", "a + b", "[a]", "{ a, b() {} }", "() => a", "a ? null : undefined"];
  const may = ["a", "a()", "a && 1", "1 ?? a", "a ? 1 : b", "a = b", "1, a", "{ then: a }", "{ ...a }", "{ [a]: b }"];
  expect(never.filter(hasLines)).toEqual([]);
  expect(may.filter(hasLines)).toEqual(may);
});
