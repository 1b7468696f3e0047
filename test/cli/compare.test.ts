import { describe, expect, test } from "vitest";
import { Project } from "../support/project.ts";
import { HOSTILE_PROGRAM, snapshotOf } from "./programs.ts";

/** Source for a function whose call number `i` takes `ms`, and for its calls. */
const fn = (name: string, ms: string | number, calls = 200, tag = "") =>
  `{ /** @timed ${tag} */ function ${name}(i) { spend(${ms}); } times(${calls}, ${name}); }\n`;

/** Without `run`, whose processor time is the real machine's. */
const record = (source: string) => ({ ...snapshotOf(source), run: undefined });

/** Each side is a program, or one for each run. A single program stands for `runs` equal runs. */
function sides(base: string | string[], head: string | string[], runs = 1) {
  const project = new Project();
  for (const [side, sources] of Object.entries({ base, head })) {
    const snapshots = typeof sources === "string" ? Array(runs).fill(record(sources)) : sources.map(record);
    if (snapshots.length === 1) project.write({ [side]: snapshots[0] });
    else for (const [run, snapshot] of snapshots.entries()) project.write({ [`${side}/${run}.json`]: snapshot });
  }
  const compare = (...options: string[]) => project.timed(["compare", "base", "head", ...options]);
  const verdicts = (...options: string[]) => {
    const { status, stdout } = compare("--format", "json", ...options);
    const found = JSON.parse(stdout).functions.map(({ name, by, verdict, notes }) =>
      [by === null ? name : `${name}[${by}]`, verdict, ...notes].join(" "),
    );
    return [status, ...found.sort()];
  };
  return { compare, verdicts };
}

describe("a change of every kind", () => {
  const { compare, verdicts } = sides(
    fn("parse", 1) + fn("save", 4) + fn("old", 1) + fn("steady", 1) + fn("empty", 0.00004),
    `\n\n${fn("steady", 1.1) + fn("parse", 2) + fn("save", 1, 100) + fn("fresh", 1) + fn("empty", 0.0002)}`,
  );

  test("as a table", () => {
    expect(compare().status).toBe(1);
    expect(compare().stdout).toMatchInlineSnapshot(`
      "verdict  function     base     head  change       calls  where       note
      slower   parse     1.00 ms  2.00 ms   +100%         200  main.mjs:4
      faster   save      4.00 ms  1.00 ms    -75%  200 to 100  main.mjs:5
      new      fresh           -  1.00 ms       -         200  main.mjs:6
      gone     old       1.00 ms        -       -         200  main.mjs:3
      unsure   empty     40.0 ns   200 ns   +400%         200  main.mjs:7  too short

      Unsure, too short: inlining or a cache miss can do this to so short a call. Time the loop that calls it.
      1 regression. By p50, with a threshold of 20%: 1 slower, 1 faster, 1 new, 1 gone, 1 unsure, 1 same.
      "
    `);
  });

  test("as Markdown", () => {
    expect(compare("--format", "markdown").stdout).toMatchInlineSnapshot(`
      "**1 regression.** By p50, with a threshold of 20%: 1 slower, 1 faster, 1 new, 1 gone, 1 unsure, 1 same.

      | verdict | function | base | head | change | calls | where |
      | --- | --- | --: | --: | --: | --: | --- |
      | slower | \`parse\` | 1.00 ms | 2.00 ms | +100% | 200 | \`main.mjs:4\` |
      | faster | \`save\` | 4.00 ms | 1.00 ms | -75% | 200 to 100 | \`main.mjs:5\` |
      | new | \`fresh\` | - | 1.00 ms | - | 200 | \`main.mjs:6\` |
      | gone | \`old\` | 1.00 ms | - | - | 200 | \`main.mjs:3\` |

      <details><summary>1 unsure</summary>

      - Unsure, too short: inlining or a cache miss can do this to so short a call. Time the loop that calls it.

      | verdict | function | base | head | change | calls | where | note |
      | --- | --- | --: | --: | --: | --: | --- | --- |
      | unsure | \`empty\` | 40.0 ns | 200 ns | +400% | 200 | \`main.mjs:7\` | too short |

      </details>
      "
    `);
  });

  test("as JSON", () => {
    const { functions, ...rest } = JSON.parse(compare("--format", "json").stdout);
    expect(rest).toEqual({ metric: "p50", threshold: 0.2 });
    expect(functions[0]).toMatchObject({ name: "parse", line: 4, verdict: "slower", baseMs: 1 });
    expect(functions[0].headMs).toBeCloseTo(2);
    expect(functions[0].change).toBeCloseTo(1);
    expect(functions[4]).toMatchObject({ notes: ["too short"], advice: expect.stringContaining("Time the loop") });
  });

  test("follows --threshold", () => {
    expect(verdicts("--threshold", "150%")[0]).toBe(0);
    expect(verdicts("--threshold", "5%")).toContain("steady unsure few runs");
    expect(sides(fn("f", 1), fn("f", 1.1), 8).verdicts("--threshold", "5%")).toEqual([1, "f slower"]);
  });
});

describe("fails", () => {
  test.each([
    ["a few microseconds", 0.002, 200],
    ["inputs of all sizes", "0.002 * 1.05 ** (i % 100)", 500],
    ["a single long call", 50, 1],
    ["five calls", 5, 5],
  ])("when twice as slow: %s", (_, ms, calls) => {
    expect(sides(fn("f", ms, calls), fn("f", `2 * ${ms}`, calls)).verdicts()).toEqual([1, "f slower"]);
  });

  test("when cache hits stay as quick as they were", () => {
    const program = (ms: number) => fn("f", `i % 3 ? ${ms} : 0.001`);
    expect(sides(program(1), program(2)).verdicts()).toEqual([1, "f slower"]);
  });

  test("when every function is slower alike", () => {
    const program = (ms: number) => [..."abcdef"].map((name) => fn(name, ms)).join("");
    expect(sides(program(1), program(1.3), 5).verdicts()).toEqual([
      1,
      ...[..."abcdef"].map((name) => `${name} slower`),
    ]);
  });

  test.each([0.5, 0.9, 1, 1.05, 1.19])("whatever the other functions did: %s times", (factor) => {
    const program = (f: number, others: number) => fn("f", f) + [..."abcde"].map((name) => fn(name, others)).join("");
    const { compare, verdicts } = sides(program(1, 1), program(1.25, factor), 5);
    expect(verdicts()).toContain("f slower");
    expect(compare().stdout.includes("the machine may be the cause")).toBe(factor === 1.19);
  });

  test("and names the machine, when all functions moved alike", () => {
    const program = (ms: number) => [..."abcdef"].map((name, index) => fn(name, ms + index / 100)).join("");
    const { compare } = sides(program(1), program(1.24), 5);
    for (const format of ["table", "markdown"]) {
      const stdout = expect.stringMatching(/6 regressions.*by about \+2\d%, so the machine may be the cause/s);
      expect(compare("--format", format)).toMatchObject({ status: 1, stdout });
    }
    expect(JSON.parse(compare("--format", "json").stdout).sharedChange).toBeCloseTo(0.23, 1);
    expect(sides(program(1), program(20)).compare().stdout).not.toContain("machine");
  });

  test("on changes that are plain, though small, rare or mixed with slow calls", () => {
    const program = (k: number) =>
      fn("once", 1000 * k, 1) +
      fn("warmUp", `i ? ${k} : 100`, 20) +
      fn("idle", 0) +
      fn("tiny", 0.0001 * k ** 4, 100_000) +
      fn("mixed", `i % 5 < 2 ? 0.1 : ${k}`);
    const { verdicts } = sides(program(1), program(1.4), 5);
    expect(verdicts()).toEqual([1, "idle same", "mixed slower", "once slower", "tiny slower", "warmUp slower"]);
    expect(sides(fn("f", 1), fn("f", "i ? 2 : 9000")).verdicts("--metric", "mean")).toEqual([1, "f slower"]);
    expect(sides(fn("f", 0.0001), fn("f", 0.0001, 300)).verdicts("--metric", "total")).toEqual([1, "f slower"]);
  });

  test("on a slower tail, or on more calls, with the metric for that", () => {
    const { verdicts } = sides(fn("tail", 1) + fn("more", 1), fn("tail", "i % 20 ? 1 : 20") + fn("more", 1, 400));
    expect(verdicts()).toEqual([0, "more same", "tail same"]);
    expect(verdicts("--metric", "p99")).toEqual([1, "more same", "tail slower"]);
    expect(verdicts("--metric", "mean")).toEqual([1, "more same", "tail slower"]);
    expect(verdicts("--metric", "total")).toEqual([1, "more slower", "tail slower"]);
  });
});

describe("passes, and says that it is unsure", () => {
  test.each([
    ["a near-empty function", fn("f", 0.00004), fn("f", 0.0003), "too short"],
    ["one tick of a coarse clock", fn("f", "i % 3 ? 0 : 0.1"), fn("f", "i % 3 ? 0.1 : 0"), "too short"],
    ["half as long again, in one run", fn("f", 1), fn("f", 1.5), "few runs"],
    ["a pause in a single call", fn("f", 1, 1), fn("f", 8, 1), "few calls"],
    ["a machine that is busy most of the time", fn("f", 1), fn("f", "i < 50 ? 1 : 3"), "noisy"],
    ["a median between two peaks", fn("f", "i < 102 ? 1 : 9"), fn("f", "i < 98 ? 1 : 9"), "noisy"],
  ])("%s", (_, base, head, doubt) => {
    expect(sides(base, head).verdicts()).toEqual([0, `f unsure ${doubt}`]);
  });

  test("a median that is only slower than the one lucky run of five", () => {
    const runs = (...times: number[]) => times.map((ms) => fn("f", ms));
    expect(sides(runs(2, 1, 2, 2, 2), runs(2)).verdicts()).toEqual([0, "f unsure noisy"]);
    expect(sides(runs(2, 1, 2, 1, 2), runs(2)).verdicts()).toEqual([1, "f slower"]);
  });

  test("a mean or a tail that one pause has moved", () => {
    const { verdicts } = sides(fn("f", 1, 50), fn("f", "i ? 1 : 90", 50));
    for (const metric of ["mean", "total", "self", "p99"]) {
      expect(verdicts("--metric", metric)).toEqual([0, "f unsure noisy"]);
    }
  });
});

test("of several runs, the best counts", () => {
  const run = (f: number, g: number) => fn("f", f) + fn("g", g);
  expect(sides([run(1, 3), run(1, 1)], [run(3, 2), run(1, 2)]).verdicts()).toEqual([1, "f same", "g slower"]);
});

describe("--metric calls", () => {
  const db = (queries: Record<string, number>) =>
    Object.entries(queries)
      .map(([name, calls]) => fn(name, 0.00001, calls, `name=db.${name}`))
      .join("");
  const recipe = ["--metric", "calls", "--match", "db.*"];

  test("fails on more calls, however few and short, and never on time", () => {
    const { compare, verdicts } = sides(
      db({ find: 1, count: 4, save: 9 }) + fn("render", 1),
      db({ find: 2, count: 2, save: 9 }) + fn("render", 50),
    );
    expect(verdicts("--metric", "calls")).toEqual([
      1,
      "db.count faster",
      "db.find slower",
      "db.save same",
      "render same",
    ]);
    expect(compare(...recipe).stdout).toMatchInlineSnapshot(`
      "verdict  function  base  head  change               total  where
      slower   db.find      1     2   +100%  10.0 ns to 20.0 ns  main.mjs:1
      faster   db.count     4     2    -50%  40.0 ns to 20.0 ns  main.mjs:2

      1 regression. By calls, with a threshold of 20%: 1 slower, 1 faster, 1 same.
      "
    `);
    const [first] = JSON.parse(compare(...recipe, "--format", "json").stdout).functions;
    expect(first).toMatchObject({ baseCalls: 1, headCalls: 2, change: 1, headMs: expect.closeTo(0.00002, 7) });
  });

  test.each([
    [115, "15%", 0],
    [116, "15%", 1],
    [100, "0%", 0],
    [101, "0%", 1],
  ])("100 calls to %i, at %s", (calls, threshold, status) => {
    const { compare } = sides(db({ find: 100 }), db({ find: calls }));
    expect(compare(...recipe, "--threshold", threshold).status).toBe(status);
  });

  test("counts calls that have begun, also of a function none of whose calls has ended", () => {
    const program = (ended: number, open: number) => `
      /** @timed name=db.audit */ async function audit(ends) { spend(1); if (!ends) await new Promise(() => {}); }
      times(${ended}, () => audit(true)); times(${open}, () => audit(false));`;
    const grown = sides(program(1, 0), program(1, 100));
    expect(grown.compare(...recipe).stdout).toMatch(
      /^slower +db.audit +1 +101 .* 1.00 ms to 1.00 ms .* unfinished 0 to 100$/m,
    );
    expect(JSON.parse(grown.compare(...recipe, "--format", "json").stdout).functions[0].headCalls).toBe(101);
    expect(sides(program(0, 2), program(0, 9)).verdicts(...recipe)).toEqual([1, "db.audit slower unfinished 2 to 9"]);
    expect(sides(program(0, 9), program(9, 0)).verdicts(...recipe)).toEqual([0, "db.audit same"]);
    const main = fn("main", 1);
    expect(sides(main, main + program(0, 1)).verdicts(...recipe)).toEqual([1, "db.audit slower not called before"]);
  });

  test("does not blame the machine when all counts grow alike", () => {
    const { compare } = sides(db({ a: 10, b: 10, c: 10 }), db({ a: 20, b: 20, c: 20 }));
    expect(compare(...recipe)).toMatchObject({ status: 1, stdout: expect.not.stringContaining("machine") });
  });

  test("with --match, fails on a query that the base never ran, but not on one that is renamed or removed", () => {
    const main = fn("main", 1);
    const added = sides(main + db({ find: 900 }), main + db({ find: 900, tags: 20 }));
    expect(added.verdicts(...recipe)).toEqual([1, "db.find same", "db.tags slower not called before"]);
    expect(added.verdicts("--metric", "calls")).toEqual([0, "db.find same", "db.tags new", "main same"]);
    expect(sides(main, main + db({ tags: 20 })).compare(...recipe).status).toBe(1);
    const renamed = sides(main + db({ find: 20 }), main + db({ get: 20 }));
    expect(renamed.verdicts(...recipe)).toEqual([0, "db.find gone", "db.get new"]);
    expect(sides(main + db({ find: 20 }), main).verdicts(...recipe)).toEqual([0, "db.find gone"]);
  });
});

/** Source for an app whose routes take these times. */
const routes = (times: Record<string, number>) =>
  `const app = { get: (path, handle) => times(200, handle) };\n${Object.entries(times)
    .map(([path, ms]) => `app.get("${path}", /** @timed */ () => { spend(${ms}); });\n`)
    .join("")}`;

describe("--match", () => {
  const program = (ms: number) => fn("parse", ms) + fn("print", 1) + fn("save", 1) + routes({ "/tags": 1 });
  const { compare, verdicts } = sides(program(1), program(2));

  test.each([
    [["p*"], [1, "parse slower", "print same"]],
    [
      ["print", "save", "s*"],
      [0, "print same", "save same"],
    ],
    [["*/tags*"], [0, "(anonymous) same"]],
    [["**/main.mjs"], [1, "(anonymous) same", "parse slower", "print same", "save same"]],
  ])("%j", (globs, expected) => {
    expect(verdicts(...globs.flatMap((glob) => ["--match", glob]))).toEqual(expected);
  });

  test("names a glob that matches nothing, and never passes on nothing", () => {
    expect(compare("--match", "pars")).toMatchObject({ status: 2, stderr: expect.stringContaining('matches "pars"') });
    const stderr = expect.stringContaining('matches "db.*"');
    expect(compare("--match", "save", "--match", "db.*")).toMatchObject({ status: 0, stderr });
  });
});

test("within a verdict, the most time lost comes first", () => {
  const { compare } = sides(
    fn("rare", 1, 10) + fn("often", 1, 1000) + fn("lessOften", 1, 5000),
    fn("rare", 9, 10) + fn("often", 2, 1000) + fn("lessOften", 2, 10),
  );
  expect(compare().stdout.match(/(?<=^slower +)\w+/gm)).toEqual(["often", "rare", "lessOften"]);
});

describe("matching", () => {
  test("pairs and names callbacks by their context, when routes are added, removed and moved", () => {
    const { compare } = sides(routes({ "/a": 1, "/b": 5, "/old": 1 }), routes({ "/new": 9, "/b": 5, "/a": 2 }));
    expect(
      compare()
        .stdout.match(/^\w+ +app\S+ \S+/gm)
        ?.map((line) => line.replace(/ +/, " ")),
    ).toEqual(['slower app.get "/a"', 'new app.get "/new"', 'gone app.get "/old"']);
    expect(compare("--format", "markdown").stdout).toContain('| slower | `app.get "/a"` |');
    expect(JSON.parse(compare("--format", "json").stdout).functions[0].context).toBe('app.get "/a"');
  });

  test("keeps `by` values apart, and sees past a new label", () => {
    const { verdicts } = sides(fn("f", 100, 2, "by=i"), fn("f", "100 + i * 200", 3, "by=i label.team=a"));
    expect(verdicts()).toEqual([1, "f[0] same", "f[1] slower", "f[2] new"]);
  });

  test("pairs namesakes by their order, or by their labels", () => {
    expect(sides(fn("f", 1) + fn("f", 9), `\n${fn("f", 2) + fn("f", 9)}`).verdicts()).toEqual([
      1,
      "f same",
      "f slower",
    ]);
    const [a, b] = [fn("f", 1, 200, "label.is=a"), fn("f", 9, 200, "label.is=b")];
    expect(sides(a + b, b + a).verdicts()).toEqual([0, "f same", "f same"]);
  });

  test("adds up namesakes that cannot be paired, and says so", () => {
    const { verdicts } = sides(fn("f", 1), fn("f", 2) + fn("f", 2));
    expect(verdicts()).toEqual([1, "f slower functions of this name added up"]);
  });
});

test("points out a function that is faster because it fails", () => {
  const failing = fn("f", "1); throw (0");
  expect(sides(fn("f", 9), failing).verdicts()).toEqual([0, "f faster errors 0% to 100%"]);
});

test("a row whose promise was not followed is listed with what to do, and is never all that passes", () => {
  const snapshot = snapshotOf(fn("load", 1) + fn("parse", 1));
  const functions = snapshot.functions.map((row) =>
    row.name === "load" ? { ...row, notes: ["returns-promise"] } : row,
  );
  const project = new Project({ base: { ...snapshot, functions }, head: snapshot });
  const compare = (...options: string[]) => project.timed(["compare", "base", "head", ...options]);
  for (const format of ["table", "markdown", "json"]) {
    const stdout = expect.stringMatching(/(?=.*load.*not followed in base)(?=.*Record\s+the\s+base\s+again)/s);
    expect(compare("--format", format)).toMatchObject({ status: 0, stdout });
  }
  expect(compare("--match", "load")).toMatchObject({ status: 2, stdout: expect.stringContaining("Nothing could be") });
  const [load] = JSON.parse(compare("--match", "load", "--metric", "calls", "--format", "json").stdout).functions;
  expect(load).toMatchObject({ verdict: "same", unfollowed: true });
});

const UNFOLLOWED = "/** @timed */ async function f() { for await (const { id = spend(1) } of [{}]); } await f();";

test.each([
  ["no function in common", fn("f", 1), fn("g", 1), "p50"],
  ["head: no timed call", fn("f", 1), 'import "ts-timed";', "p50"],
  ["no function has a figure for self", UNFOLLOWED, UNFOLLOWED, "self"],
])("never passes with nothing to compare: %s", (message, base, head, metric) => {
  const { status, stdout, stderr } = sides(base, head).compare("--metric", metric);
  expect(status).toBe(2);
  expect(stderr).toContain(message);
  expect(stdout).not.toContain("No regression");
});

test("--metric self takes the self time that reports show, also from a row of 0.1.0", () => {
  const [row] = snapshotOf(fn("f", 8)).functions;
  const compare = (...selfTimes: object[]) => {
    const [base, head] = selfTimes.map((self) => ({
      format: 1,
      functions: [{ ...row, ...(!("selfBusyMs" in self) && { busyMs: undefined, selfBusyMs: undefined }), ...self }],
    }));
    const args = ["compare", "base", "head", "--metric", "self"];
    const { status, stdout } = new Project({ base, head }).timed(args);
    return [status, ...(stdout.match(/[\d.]+ ms/g) ?? [])].join(", ");
  };
  expect(compare({ selfMs: null, selfBusyMs: 100 }, { selfMs: null, selfBusyMs: 200 })).toBe("1, 100 ms, 200 ms");
  expect(compare({ selfMs: 100 }, { selfMs: 50, selfBusyMs: 200 })).toBe("1, 100 ms, 200 ms");
  expect(compare({ selfMs: 100 }, { selfMs: 500, selfBusyMs: 100 })).toBe("0");
  expect(compare({ selfMs: null }, { selfMs: null, selfBusyMs: 200 })).toBe("2, 200 ms");
});

test("the Markdown fits a comment, with the regressions first and a count of the rest", () => {
  const [quick, slow, short, shortSlow] = snapshotOf(
    fn("a", 1) + fn("b", 2) + fn("c", 1e-5) + fn("d", 1e-4),
  ).functions.sort((a, b) => a.line - b.line);
  const many = (row: object, name: string) =>
    Array.from({ length: 150 }, (_, n) => ({ ...row, name, file: "日".repeat(999), by: `${"`|".repeat(9999)}${n}` }));
  const project = new Project({
    base: { format: 1, functions: [...many(quick, "f"), ...many(short, "g")] },
    head: { format: 1, functions: [...many(slow, "f"), ...many(shortSlow, "g"), ...many(slow, "h")] },
  });
  const { status, stdout } = project.timed(["compare", "base", "head", "--format", "markdown"]);
  expect(status).toBe(1);
  expect(Buffer.byteLength(stdout)).toBeLessThan(65_536);
  const shown = stdout.match(/^\| slower /gm)?.length ?? 0;
  expect(shown).toBeGreaterThan(20);
  expect(stdout.match(/And \d+ more/g)).toEqual([`And ${300 - shown} more`, "And 150 more"]);
  expect(stdout).toMatch(/<\/details>\n$/);
});

test("users' text stays text", () => {
  const { compare } = sides(fn("f", 1), fn("f", 1) + HOSTILE_PROGRAM);
  for (const format of ["table", "markdown", "json"]) {
    expect(compare("--format", format).stdout.replaceAll("\n", "")).not.toMatch(/[\p{Cc}\u202e]/u);
  }
  expect(compare("--format", "markdown").stdout).toContain("onerror");
  expect(compare("--format", "markdown").stdout).not.toMatch(/<(?!\/?code>)/);
});
