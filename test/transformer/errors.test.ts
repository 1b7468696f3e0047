import { describe, expect, test } from "vitest";
import { FRONT_ENDS, frontEnds } from "../support/front-ends.ts";

const F = "function f(rows) {}";

describe.each(FRONT_ENDS)("%s", (frontEnd) => {
  const compile = (code: string, options: unknown = {}) => frontEnds[frontEnd](code, "src/a.ts", options as object);

  test.each([
    [`\n  /** @timed evry=3 */ ${F}`, "2:14", 'unknown option "evry"; did you mean `every`?'],
    [`/** @timed Loads the user */ ${F}`, "1:12", 'Put " - " before free text'],
    [`/** @timed every=0 */ ${F}`, "1:12", "a whole number from 1 up"],
    [`/** @timed slow=50 */ ${F}`, "1:12", "as in `slow=50ms`"],
    [`/** @timed unit=min */ ${F}`, "1:12", "ns, us, ms or s"],
    [`/** @timed name */ ${F}`, "1:12", "takes a name"],
    [`/** @timed name="a b */ ${F}`, "1:12", "no closing quote"],
    [`/** @timed log=true */ ${F}`, "1:12", "takes no value"],
    [`/** @timed log log */ ${F}`, "1:16", "given twice"],
    [`/** @timed label.=x */ ${F}`, "1:12", "bad label"],
    [`/** @timed by=rows[0] */ ${F}`, "1:12", "a dotted path"],
    [`/** @timed by=row.length */ ${F}`, "1:5", "did you mean `rows`?"],
    ["/** @timed by=user */ function f({ user: id }) {}", "1:5", "must start at a parameter"],
    ["class A { /** @timed by=this.#x */ f() {} }", "1:15", "no class round this function declares"],
    ["/** @timed await */ function* f() {}", "1:5", "no effect on a generator"],
    [`/**\r\n * @timed\r\n * @timed log\r\n */ ${F}`, "3:4", "repeated"],
    ["/** @timed */ export /** @timed */ function f() {}", "1:26", "repeated"],
    ["/** @timed */ const x = 1;", "1:5", "does not hold a function literal"],
    ["/** @timed */ const x = both(() => 1, () => 2);", "1:5", "exactly one function literal"],
    ["/** @timed */ declare function f(): void;", "1:5", "has no body"],
    ["abstract class A { /** @timed */ abstract f(): void; }", "1:24", "has no body"],
    ["interface A { /** @timed */ f(): void }", "1:19", "no function to time"],
    ["/** @timed */ class A { x = 1 }", "1:5", "no function of its own"],
    ["function f() { /** @timed */ }", "1:20", "no function to time"],
    [`${F}\n// @timed`, "2:4", "no function to time"],
    [`${F} // @timed\nfunction g() {}`, "1:24", "ambiguous"],
    ["const a = () => 1 // @timed\nconst b = () => 2", "1:22", "ambiguous"],
    ["const o = { a() {}, // @timed\n b() {} }", "1:24", "ambiguous"],
  ])("%j fails at %s", (code, place, cause) => {
    expect(() => compile(code)).toThrow(`src/a.ts:${place}: `);
    expect(() => compile(code)).toThrow(cause);
  });

  test.each([
    "const f = // @timed\n () => 1;",
    "export // @timed\nfunction f() {}",
    "\uFEFF// @timed\nfunction f() {}",
    "/** @timed */ export function f(a: { get y(): number }): void; export function f(a: any) {}",
  ])("%j is no error", (code) => {
    expect(compile(code)).toContain('"f"');
  });

  test("every bad tag in a file is reported", () => {
    expect(() => compile(`/** @timed a */ ${F}\n/** @timed b */ function g() {}`)).toThrow(/:1:12: .*\n.*:2:12: /);
  });

  test.each([
    [{ inclde: "src" }, 'unknown plugin option "inclde"; did you mean `include`?'],
    [{ enabled: "false" }, '`enabled` must be true or false, not "false"'],
    [{ auto: true }, '`auto` must be "exported", "async" or "all", not true'],
    [{ exclude: /x/ }, "not a RegExp"],
    [{ root: 1 }, "`root` must be the path of a folder"],
    [{ defaults: "slwo=1s" }, "in the plugin option `defaults`: unknown option"],
    [{ defaults: "name=x" }, "belong in a function's own tag"],
  ])("the options %j are refused", (options, cause) => {
    expect(() => compile(F, options)).toThrow(cause);
  });
});

test("a syntax error names its place", () => {
  expect(() => frontEnds.text("/** @timed */\nfunction f( {", "a.js", {})).toThrow("a.js:2:14: ts-timed cannot parse");
});

test("a file that is nested too deeply gets an error with no stack trace", () => {
  const code = `/** @timed */ function f() { return ${"[".repeat(50_000)}${"]".repeat(50_000)}; }`;
  expect(() => frontEnds.text(code, "a.js", {})).toThrow(
    expect.objectContaining({
      stack: expect.stringMatching(/^TimedError: a.js:1:1: .*nested too deeply.*`exclude` option$/),
    }),
  );
});
