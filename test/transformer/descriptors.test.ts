// What built code tells the runtime about each function.
import vm from "node:vm";
import ts from "typescript";
import { describe, expect, test } from "vitest";
import { RELEASE } from "../../runtime/model/release.ts";
import { FRONT_ENDS, type FrontEnd, frontEnds, transform, transpile } from "../support/front-ends.ts";

/** Runs a program on a runtime that only writes down the sites that it is asked for. */
function sitesOf(frontEnd: FrontEnd, code: string, options: object) {
  const sites = [];
  const runtime = {
    ...Object.fromEntries(["sampled", "adaptive", "grouped", "slow"].map((option) => [option, option])),
    site(descriptor, ...options) {
      sites.push({ ...descriptor, options });
      return null;
    },
  };
  const built =
    frontEnd === "text" ? transform(code, "a.tsx", options).code : frontEnds[frontEnd](code, "a.tsx", options);
  const script = transpile(built, "a.tsx", undefined, { module: ts.ModuleKind.CommonJS, jsx: ts.JsxEmit.React });
  vm.runInNewContext(script, { require: () => runtime, exports: {} });
  return JSON.parse(JSON.stringify(sites));
}

/** `any` stands for any library: it calls each function that it is given. */
const ANY = `
  /** @timed off */ function run(...args) { for (const arg of args) if (typeof arg === "function" && arg !== any) arg(); return any; }
  const any = new Proxy(run, { /** @timed off */ get: () => any });
  const rows = any, app = any, it = any, React = { /** @timed off */ createElement: (_, props) => props.onClick() };`;

const CONTEXTS: [code: string, ...rows: string[]][] = [
  ["function total() { return rows.reduce(() => 0); } total()", "total", "(anonymous): rows.reduce in total"],
  [
    'app.get("/orders", any, () => rows.map(() => 0))',
    '(anonymous): app.get "/orders"',
    '(anonymous): rows.map in app.get "/orders"',
  ],
  ['app.get("/a/:id?/b?key=x", () => 0)', '(anonymous): app.get "/a/:id?/b"'],
  ['app.get("/a", any).put("/b", () => 0)', '(anonymous): .put "/b"'],
  ['rows.post("/a", (req) => 0)', '(anonymous): rows.post "/a"'],
  ['const v1 = any.Router(); v1.get("/a", () => 0)', '(anonymous): v1.get "/a"'],
  ['const Hono = any; new Hono().get("/a", () => 0)', '(anonymous): .get "/a"'],
  ['rows.on("row:added", () => 0)', '(anonymous): rows.on "row:added"'],
  ['rows.command("serve <port>", () => 0)', '(anonymous): rows.command "serve"'],
  ['app.get("key", () => 0)', "(anonymous): app.get"],
  ['app.get("//user:pw@host", () => 0)', "(anonymous): app.get"],
  ['rows.get("/key", (error) => 0)', "(anonymous): rows.get"],
  ['rows.test("key", () => 0)', "(anonymous): rows.test"],
  ['rows.command("PW=key run", () => 0)', "(anonymous): rows.command"],
  ['({ "GET /a/:id"() {} })["GET /a/:id"]()', "GET /a/:id"],
  ['const keys = { [String("a")]() {}, "a=b"() {} }; keys.a(); keys["a=b"]()', "keys.[...]", "keys.[...]"],
  ["app.use(function auth() {})", "auth: app.use"],
  ["const sum = rows.reduce(() => 0)", "sum: rows.reduce"],
  ["rows.map(/** @timed name=mine */ () => 0)", "mine"],
  ["new Promise(() => {})", "(anonymous): new Promise"],
  ["rows.filter(any)\n  .map(() => 0)", "(anonymous): .map"],
  ["rows // all\n  ?.items!.map((() => 0) as never)", "(anonymous): rows.items.map"],
  ["(rows as any).a.b.c.d(() => 0)", "(anonymous): b.c.d"],
  ["(0, app.each)(() => 0)", "(anonymous): app.each"],
  ["rows[0](() => 0)", "(anonymous): callback"],
  ["it.each([1])(`doesn't\n  fail`, () => 0)", `(anonymous): it.each "doesn't fail"`],
  [`it('${"x".repeat(50)}', () => 0)`, `(anonymous): it "${"x".repeat(40)}..."`],
  ['it("a" + "b", () => 0)', "(anonymous): it"],
  ['it("</script>\\"", () => 0)', '(anonymous): it "</script>\\""'],
  [`app.css\`\${() => 0}\``, "(anonymous): app.css"],
  ["function App() { return <a onClick={() => 0} />; } App()", "App", "(anonymous): onClick in App"],
  ["function make() { return () => 0; } make()()", "make", "(anonymous): returned in make"],
  ["const add = () => (() => 0); add()()", "add", "(anonymous): returned in add"],
  ["(() => { (function () {}).call(0); })()", "(anonymous): IIFE", "(anonymous): IIFE"],
  ["function pick() { for (const f of [() => 0]) f(); } pick()", "pick", "(anonymous): in pick"],
];

describe.each(FRONT_ENDS)("%s", (frontEnd) => {
  test("a callback's context says where it stands", () => {
    const code = [ANY, ...CONTEXTS.map(([each]) => `{ ${each} }`)].join("\n");
    const rows = sitesOf(frontEnd, code, { auto: "all" }).map(({ name, context }) =>
      context === undefined ? name : `${name}: ${context}`,
    );
    expect(rows).toEqual(CONTEXTS.flatMap(([, ...expected]) => expected));
  });

  test("a site gets the options that have code of their own, innermost first", () => {
    const code = `function a() {} /** @timed every=3 */ function b() {} /** @timed every=1 */ function c() {}
      /** @timed every=AUTO by=n slow=1s */ class D { constructor(n) {} } a(); b(); c(); new D();`;
    const common = { timedSite: RELEASE, file: "ts-timed/a.tsx", line: 1 };
    expect(sitesOf(frontEnd, code, { auto: "all", defaults: "every=auto" })).toEqual([
      { ...common, name: "a", options: ["adaptive"] },
      { ...common, name: "b", options: ["sampled"], every: 3 },
      { ...common, name: "c", options: [] },
      { ...common, name: "D.constructor", line: 2, options: ["adaptive", "grouped", "slow"], by: [], slowMs: 1000 },
    ]);
  });
});
