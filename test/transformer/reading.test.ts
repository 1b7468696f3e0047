// What is taken for a tag, for CommonJS, and for a file that cannot be read.
import { afterEach, describe, expect, test, vi } from "vitest";
import { FRONT_ENDS, frontEnds, transform } from "../support/front-ends.ts";
import { Project } from "../support/project.ts";

afterEach(() => vi.restoreAllMocks());

describe.each(FRONT_ENDS)("%s", (frontEnd) => {
  const isTimed = (lines: string[]) =>
    frontEnds[frontEnd](`/**\n * ${lines.join("\n * ")}\n */\nfunction f() {}`, "a.mjs", {}).includes(
      "ts-timed/runtime",
    );

  test.each([
    [["Title", "~~~~~", "@timed"]],
    [["Title", "~~~~~", "@timed", "Notes", "~~~~~"]],
    [["~~~~~", "Title", "~~~~~", "@timed"]],
    [["~~~~~", "@timed", "~~~~~"]],
    [["Why", "~~~", "@timed", "How", "~~~"]],
    [["```js", "f()", "@timed"]],
    [["```js", "f() ```", "@timed", "```", "g()", "```"]],
    [["Use: ```js", "f()", "```", "@timed", "```", "g()", "```"]],
    [["```js", "f()", "@timed", "```js", "g()", "```"]],
    [["```", "~~~", "```", "@timed", "~~~"]],
    [["````", "```", "````", "@timed", "```"]],
    [["Use ```f()```", "@timed", "```"]],
  ])("the tag counts in %j", (lines) => {
    expect(isTimed(lines)).toBe(true);
  });

  test.each([
    [["```", "@timed", "```"]],
    [["Like this:", "~~~", "@timed", "~~~"]],
    [["Like this", "~~~", "@timed", "~~~"]],
    [["@example ```ts", "@timed", "```"]],
    [["Use: ```js", "@timed", "```"]],
    [["````md", "```", "@timed", "```", "````"]],
    [["```", "~~~", "@timed", "```"]],
  ])("it does not in %j", (lines) => {
    expect(isTimed(lines)).toBe(false);
  });
});

test.each([
  ["module", "Object.assign(module.exports, { f });", "require"],
  ["module", 'if (typeof module === "object") module.exports = f;', "import"],
  ["commonjs", 'if (typeof module === "object") module.exports = f;', "require"],
  ["module", "const module = { exports: 1 }; f(module.exports, (require) => require());", "import"],
  ["commonjs", "import type A from 'a'; var exports = exports || {};", "require"],
  ["commonjs", "import type A from 'a'; (function (root) {})(this);", "require"],
  ["commonjs", "import type A from 'a'; class B { b = this; c() { return this; } }", "import"],
])("in a package of type %s, `%s` gets the runtime by %s", (type, code, form) => {
  const file = new Project({ "package.json": { type } }).path("a.ts");
  expect(transform(`/** @timed */ function f() {}\n${code}`, file).code.includes("import * as")).toBe(
    form === "import",
  );
});

describe.each([
  ["a form that only tsc takes", "\nexport default @sealed abstract class A { f() {} }", /^a\.ts:2:\d+: /],
  ["deep nesting", `function f() { return ${"[".repeat(50_000)}${"]".repeat(50_000)}; }`, /^a\.ts:1:1: /],
])("a file with %s", (_, code, place) => {
  test.each(["", 'import "@timed/core"; // See `@timed`.'])(
    "is left untimed under `auto`, with a warning %s",
    (more) => {
      const warn = vi.spyOn(console, "warn").mockImplementation(() => {});
      expect(transform(`${code}\n${more}`, "a.ts", { auto: "all" })).toBeNull();
      expect(warn.mock.calls).toEqual([[expect.stringMatching(place)]]);
    },
  );

  test.each(["/** @timed */", 'glob("src/*");\n// @timed\n', 'get("http://a"); /**\n * @timed\n */'])(
    "fails with the tag in %j",
    (tag) => {
      expect(() => transform(`${code}\n${tag} function g() {} /* */`, "a.ts", { auto: "all" })).toThrow(place);
    },
  );
});
