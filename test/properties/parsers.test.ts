import fc from "fast-check";
import { expect, test } from "vitest";
import { parseWords } from "../../runtime/outputs/word-list.ts";
import { parseSource } from "../../transformer/text/parse.ts";
import { transform } from "../support/front-ends.ts";

const SEEDED = { seed: 1, numRuns: 3000 };
const PUNCTUATION = [
  " ",
  " ",
  " ",
  "=",
  ":",
  ",",
  ".",
  '"',
  "'",
  "`",
  "```",
  "-",
  "*",
  "\\",
  "\n",
  "\r",
  "\u2028",
  "#",
  "${",
];
const VALUES = ["0", "7", "1e9", "50ms", "1.5s", "ms", "rows", "this", "constructor", "__proto__", "</script>"];

function textFrom(words: string[]) {
  const piece = fc.oneof(
    { weight: 3, arbitrary: fc.constantFrom(...words) },
    { weight: 3, arbitrary: fc.constantFrom(...PUNCTUATION, ...VALUES) },
    fc.string({ unit: "binary", maxLength: 3 }),
  );
  return fc.array(piece, { maxLength: 8 }).map((pieces) => pieces.join(""));
}

function tryTag(text: string) {
  try {
    return transform(`/** @timed ${text.replaceAll("*/", "")} */ function f(rows) {}`, "a.js");
  } catch (error) {
    expect(error).toMatchObject({ name: "TimedError", message: expect.stringMatching(/^a\.js:\d+:\d+: @timed: \S/) });
    return undefined;
  }
}

test("any tag gives valid code or an error with its place", () => {
  const words = [
    "name=",
    "unit=",
    "every=",
    "slow=",
    "by=",
    "by=rows.",
    "label.",
    "label.a=",
    " log",
    " await",
    " @timed",
  ];
  const outcomes = { code: 0, error: 0 };
  const property = fc.property(textFrom(words), (text) => {
    const result = tryTag(text);
    outcomes[result ? "code" : "error"]++;
    if (result) expect(parseSource(result.code, "a.js").errors).toEqual([]);
  });
  fc.assert(property, SEEDED);
  expect(Math.min(outcomes.code, outcomes.error)).toBeGreaterThan(100);
});

test("each word of any TIMED list is understood or named in a warning", () => {
  const words = ["off", "table", "log", "json:", "ndjson:", "trace:", "interval:", "signals", "%p", "C:\\", ","];
  const property = fc.property(textFrom(words), (list) => {
    for (const text of list.split(",").filter((each) => each.trim())) {
      const { words, problems } = parseWords(text);
      expect([...words, ...problems]).toHaveLength(1);
      for (const problem of problems) expect(problem).toContain(`"${text.trim()}"`);
      expect(parseWords(list)).toMatchObject({
        words: expect.arrayContaining(words),
        problems: expect.arrayContaining(problems),
      });
    }
  });
  fc.assert(property, SEEDED);
});

test.each([" ", "`", "```\n", '"', "a.", "1", "=", "@", "\n * ", "`@timed` "])(
  "a huge run of %j does not hang",
  (piece) => {
    const run = piece.repeat(200_000);
    for (const lead of ["", "by=rows.", "slow=", "name=", "- "]) tryTag(`${lead}${run}!`);
    expect(parseWords(`interval:${run}!`).problems).toHaveLength(1);
  },
);
