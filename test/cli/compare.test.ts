import { describe, expect, test } from "vitest";
import { Project } from "../support/project.ts";
import { HOSTILE_PROGRAM, snapshotOf } from "./programs.ts";

/** Source for a function whose call number `i` takes `ms`, and for its calls. */
const fn = (name: string, ms: string | number, calls = 200, tag = "") =>
  `{ /** @timed ${tag} */ function ${name}(i) { spend(${ms}); } times(${calls}, ${name}); }\n`;

/** Each side is a program, or one for each run. */
function sides(base: string | string[], head: string | string[]) {
  const project = new Project();
  for (const [side, sources] of Object.entries({ base, head })) {
    if (typeof sources === "string") project.write({ [side]: snapshotOf(sources) });
    else for (const [run, source] of sources.entries()) project.write({ [`${side}/${run}.json`]: snapshotOf(source) });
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

      Unsure means beyond the threshold, but not beyond noise. More calls or more runs may settle it.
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

      Unsure means beyond the threshold, but not beyond noise. More calls or more runs may settle it.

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
  });

  test("follows --threshold", () => {
    expect(verdicts("--threshold", "150%")[0]).toBe(0);
    expect(verdicts("--threshold", "5%")).toContain("steady slower");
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
    expect(sides(program(1), program(1.3)).verdicts()).toEqual([1, ...[..."abcdef"].map((name) => `${name} slower`)]);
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
    ["a pause in a single call", fn("f", 1, 1), fn("f", 8, 1), "few calls"],
    ["a machine that is busy most of the time", fn("f", 1), fn("f", "i < 50 ? 1 : 3"), "noisy"],
    ["a median between two peaks", fn("f", "i < 102 ? 1 : 9"), fn("f", "i < 98 ? 1 : 9"), "noisy"],
  ])("%s", (_, base, head, doubt) => {
    expect(sides(base, head).verdicts()).toEqual([0, `f unsure ${doubt}`]);
  });

  test("when the other functions show that the machine has drifted", () => {
    const others = (ms: number) => [..."abcde"].map((name) => fn(name, ms)).join("");
    expect(sides(fn("f", 1) + others(1), fn("f", 1.4) + others(1.1)).verdicts()).toContain("f unsure noisy");
    expect(sides(fn("f", 1) + others(1), fn("f", 1.4) + others(1)).verdicts()).toContain("f slower");
  });
});

test("of several runs, the best counts", () => {
  const run = (f: number, g: number) => fn("f", f) + fn("g", g);
  expect(sides([run(1, 3), run(1, 1)], [run(3, 2), run(1, 2)]).verdicts()).toEqual([1, "f same", "g slower"]);
});

describe("matching", () => {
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

test.each([
  ["no function in common", fn("f", 1), fn("g", 1), "p50"],
  ["head: no timed call", fn("f", 1), 'import "ts-timed";', "p50"],
  ["no function has a figure for self", ...Array(2).fill("/** @timed */ async function f() {} await f();"), "self"],
])("never passes with nothing to compare: %s", (message, base, head, metric) => {
  const { status, stdout, stderr } = sides(base, head).compare("--metric", metric);
  expect(status).toBe(2);
  expect(stderr).toContain(message);
  expect(stdout).not.toContain("No regression");
});

test("users' text stays text", () => {
  const { compare } = sides(fn("f", 1), fn("f", 1) + HOSTILE_PROGRAM);
  for (const format of ["table", "markdown", "json"]) {
    expect(compare("--format", format).stdout.replaceAll("\n", "")).not.toMatch(/[\p{Cc}\u202e]/u);
  }
  expect(compare("--format", "markdown").stdout).toContain("onerror");
  expect(compare("--format", "markdown").stdout).not.toMatch(/<(?!\/?code>)/);
});
