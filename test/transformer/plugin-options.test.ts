import { afterEach, describe, expect, test, vi } from "vitest";
import { FRONT_ENDS, frontEnds, transform } from "../support/front-ends.ts";
import { run } from "../support/programs.ts";
import { callsOf } from "../support/project.ts";

const TAGGED = "/** @timed */ export function f() { return 1; }";
const FILES = ["src/a.mjs", "src/api/b.mjs", "lib/c.mjs"];
const TREE = {
  ...Object.fromEntries(FILES.map((file) => [file, `${TAGGED} f();`])),
  "main.mjs": FILES.map((file) => `import "./${file}";`).join(""),
};

const UNTAGGED = `export function declared() { return [1].map((x) => hidden(x)); }
  function hidden(x) { return x; }
  const listed = () => {}; export { listed as renamed };
  export class Cart { add() {} }
  export const api = { list() {} };
  /** @timed off */ export function left() {}
  export default function () {}
  declared(); listed(); new Cart().add(); api.list(); left();`;

afterEach(() => vi.unstubAllEnvs());

describe.each(FRONT_ENDS)("%s", (frontEnd) => {
  const compile = frontEnds[frontEnd];

  test("with nothing to time, or switched off, the output is as without the plugin", () => {
    const mentions = 'const s = "/** @timed */", r = /[/* @timed */]/; /** See `@timed`. */ export function f() {}';
    expect(compile(mentions, "a.ts", {})).toBe(compile(mentions, "a.ts"));
    expect(compile(TAGGED, "a.ts", {})).not.toBe(compile(TAGGED, "a.ts"));
    expect(compile(TAGGED, "a.ts", { enabled: false })).toBe(compile(TAGGED, "a.ts"));
    expect(compile(TAGGED, "node_modules/x/a.ts", {})).toBe(compile(TAGGED, "node_modules/x/a.ts"));
    vi.stubEnv("TIMED_BUILD", "off");
    expect(compile(TAGGED, "a.ts", { auto: "all" })).toBe(compile(TAGGED, "a.ts"));
  });

  test.each([
    [{ include: "src" }, FILES.slice(0, 2)],
    [{ include: ["./src/*.mjs", "lib/**"] }, ["src/a.mjs", "lib/c.mjs"]],
    [{ exclude: "**/api/**" }, ["src/a.mjs", "lib/c.mjs"]],
    [{ include: "src/**", exclude: ["src/a.*"] }, ["src/api/b.mjs"]],
  ])("%j", (options, files) => {
    expect(run(TREE, { frontEnd, options }).rows.map(({ file }) => file)).toEqual(files);
  });

  test.each(["app/(shop)", "app/(shop)/[id]/**", "app/!(admin)/**"])("include %s takes a route group", (include) => {
    expect(compile(TAGGED, "app/(shop)/[id]/a.ts", { include })).toContain("ts-timed/runtime");
  });

  test("include can reach into node_modules", () => {
    expect(compile(TAGGED, "node_modules/x/a.js", { include: "node_modules/x" })).toContain("ts-timed/runtime");
  });

  test("auto", () => {
    const calls = (auto: "exported" | "all") => callsOf(run(UNTAGGED, { frontEnd, options: { auto } }).rows);
    const exported = { declared: 1, listed: 1, "Cart.add": 1, "api.list": 1 };
    expect(calls("exported")).toEqual(exported);
    expect(calls("all")).toEqual({ ...exported, hidden: 1, "(anonymous)": 1 });
  });

  test("auto: async times what may pause, and tagged functions", () => {
    const program = `function plain() {} async function load() {} const later = async () => {}; function* rows() {}
      /** @timed */ function tagged() {} /** @timed off */ async function left() {}
      plain(), load(), later(), [...rows()], tagged(), left();`;
    const calls = (source: string) => callsOf(run(source, { frontEnd, options: { auto: "async" } }).rows);
    expect(calls(program)).toEqual({ load: 1, later: 1, rows: 1, tagged: 1 });
    expect(calls("const list = { *none() {} }; [...list.none()];")).toEqual({ "list.none": 1 });
  });

  test("auto reaches CommonJS exports", () => {
    const program = `function a() {} function hidden() {} module.exports = { a, b() {} }; module.exports.c = () => {};
      hidden(); for (const f of Object.values(module.exports)) f();`;
    const { rows } = run({ "main.cjs": program }, { frontEnd, options: { auto: "exported" } });
    expect(callsOf(rows)).toEqual({ a: 1, b: 1, c: 1 });
  });

  test("defaults apply to every function, and a tag refines them", () => {
    const program = `/** @timed */ function a() { return turn().then(() => tick(5)); }
      /** @timed slow=1s label.own=1 */ function* b() { tick(5); } await a(); [...b()];`;
    expect(run(program, { frontEnd, options: { defaults: "slow=1ms await label.app=x" } }).rows).toMatchObject([
      { totalMs: 5, slow: 1, labels: { app: "x" } },
      { totalMs: 5, slow: 0, labels: { app: "x", own: "1" } },
    ]);
  });

  test("root", () => {
    const { rows, project } = run(`${TAGGED} f();`, { frontEnd, options: { root: "/" } });
    expect(rows[0].file).toBe(
      project
        .path("main.mjs")
        .replace(/^.*?[\\/]/, "")
        .replaceAll("\\", "/"),
    );
  });

  test.each(FRONT_ENDS)("what %s has instrumented is not timed again", (first) => {
    const once = frontEnds[first](`${TAGGED} f();`, "main.mjs", {});
    expect(run(once, { frontEnd, options: { auto: "all" } }).rows).toMatchObject([{ name: "f", calls: 1 }]);
  });
});

test("transform keeps types, JSX and line numbers, and gives null with nothing to time", () => {
  const code = "/** @timed */\nconst A = (p: { n: number }) =>\n  <b>{p.n as number}</b>;\nconst last = 1;";
  const lines = transform(code, "a.tsx").code.split("\n");
  expect(lines.slice(1, 4)).toEqual([
    expect.stringContaining("(p: { n: number })"),
    expect.stringContaining("<b>{p.n as number}</b>"),
    "const last = 1;",
  ]);
  expect(transform("const a = (;", "a.ts")).toBeNull();
});
