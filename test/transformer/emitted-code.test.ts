// What other tools need of the code that we emit.
import vm from "node:vm";
import ts from "typescript";
import { describe, expect, test } from "vitest";
import { compileLater } from "../support/compilers.ts";
import { build, FRONT_ENDS, frontEnds, transform, transpile } from "../support/front-ends.ts";
import { callsOf } from "../support/project.ts";

const KINDS = (tag: string) => `
  /** @timed ${tag} */ function plain(n) { return n; }
  /** @timed await ${tag} */ function promised(n) { return Promise.resolve(n); }
  /** @timed ${tag} */ async function pausing(n) { for await (const each of [await n]) return Promise.resolve(each); }
  /** @timed ${tag} */ function* steps(n) { yield* [yield n]; }
  class Made extends Object { /** @timed ${tag} */ constructor(public n) { super(); } }
  exports.results = Promise.all([plain(1), promised(2), pausing(3), [...steps(4)][0], new Made(5).n]);`;

const MOCKS = {
  "an automock": new Proxy({}, { get: () => () => undefined }),
  "an empty module": {},
  "a module that refuses every name": new Proxy(
    {},
    { get: (_, name) => name === "__esModule" || expect.unreachable() },
  ),
};

const GETTER = 'Object.defineProperty(exports, "NAME", { enumerable: true, GET { return from.a; } });';
const COMMON_JS = {
  "from.cjs": "exports.a = function () { return 1; };",
  "more.cjs": "exports.d = 4;",
  "most.cjs": "exports.e = 5;",
  "barrel.cjs": `var from = require("./from.cjs");
    ${GETTER.replace("NAME", "a").replace("GET", "get: function ()")}
    ${GETTER.replace("NAME", "b").replace("GET", "get()")}
    ${GETTER.replace("NAME", "c").replace("GET", "get: function get()").replace("exports", "module.exports")}
    var more = require("./more.cjs");
    Object.keys(more).forEach(function (key) {
      if (key === "default" || key === "__esModule") return;
      exports[key] = more[key];
    });
    var most = require("./most.cjs");
    Object.keys(most).forEach(function (key) {
      if (key === "default" || key === "__esModule") return;
      Object.defineProperty(exports, key, { enumerable: true, get: function () { return most[key]; } });
    });
    Object.keys(most).forEach(function other() {});`,
  "main.mjs": 'import { a, b, c, d, e } from "./barrel.cjs"; console.log(a(), b(), c(), d, e);',
};

describe.each(FRONT_ENDS)("%s", (frontEnd) => {
  test.each(Object.keys(MOCKS))("with %s for a runtime, functions run untimed", async (mock) => {
    for (const tag of ["", "capture log slow=1ms", "by=n every=2", "by=this.n every=auto", "lines"]) {
      const built = frontEnds[frontEnd](`${KINDS(tag)}\nexport {};`, "a.ts", {});
      const exports = { results: undefined };
      const script = transpile(built, "a.ts", undefined, { module: ts.ModuleKind.CommonJS, esModuleInterop: false });
      vm.runInNewContext(script, { require: () => MOCKS[mock], exports });
      expect([...(await exports.results)], tag).toEqual([1, 2, 3, 4, 5]);
    }
  });

  test("an annotation stays with its code", () => {
    const code = `/** @timed */ /* @__NO_SIDE_EFFECTS__ */
      export function first() { return /* @__PURE__ */ returned(); }
      /** @timed */ export const second = /* #__NO_SIDE_EFFECTS__ */ () => /* #__PURE__ */ result();
      /** @timed */ export async function third() { await /* @__PURE__ */ awaited(); }`;
    const built = frontEnds[frontEnd](code, "a.mjs", {});
    const annotated = [...built.matchAll(/__ ?\*\/\s*(export function \w+|\(\) =>|[\w$.]+)/g)].map((match) => match[1]);
    expect(annotated).toEqual(["export function first", "returned", "() =>", "result", "awaited"]);
  });

  test("`auto` leaves Node to find the exports of compiled CommonJS", () => {
    const project = build(frontEnd, COMMON_JS, { auto: "all" });
    expect(project.node(["main.mjs"], { env: { TIMED: "json:t.json" } })).toMatchObject({ stdout: "1 1 1 4 5\n" });
    expect(callsOf(project.rows("t.json"))).toEqual({ a: 3, other: 1 });
  });

  test("code that this or an earlier release has built is not timed again", () => {
    const released = 'function f() { site({ timedSite: 1, name: "f", file: "a.js", line: 1 }); }';
    for (const code of [released, frontEnds[frontEnd]("function f() {}", "a.mjs", { auto: "all" })]) {
      expect(transform(code, "b.mjs", { auto: "all" })).toBeNull();
    }
  });
});

test("Oxc still finds the annotation of a file's first function", () => {
  const code = "/** @timed */ /* @__NO_SIDE_EFFECTS__ */\nexport function first() {}";
  expect(compileLater("oxc-es2022", code, "a.mjs", {})).toMatch(/__NO_SIDE_EFFECTS__ \*\/\s*export function first/);
});

test("the short names of `auto` keep clear of the file's own", () => {
  const code = "const t$1 = 1, t2$site = 2, subject$call = 3; console.log((() => t$1 + t2$site + subject$call)());";
  expect(build("text", code, { auto: "all" }).node(["main.mjs"], { env: { TIMED: "quiet" } }).stdout).toBe("6\n");
});
