// `timed report` on snapshots with `run`, `profile` and `source`.
import { marked } from "marked";
import { describe, expect, test } from "vitest";
import { profiledMs } from "../../cli/profile/frames.ts";
import { workByPackage } from "../../cli/profile/work.ts";
import { render } from "../../cli/report/render.ts";
import { parseSnapshot } from "../../cli/snapshots/parse.ts";
import { merge } from "../../runtime/api/merge.ts";
import { BUILT_IN, frameOf, profileOf, SIGNING } from "../support/profiles.ts";
import { Project } from "../support/project.ts";
import { treeOf } from "../support/trees.ts";
import { HOSTILE, rowOf } from "./programs.ts";

const project = new Project();
const ACCOUNT = "1.50 s run: 400 ms in timed functions, 600 ms in other code, 500 ms idle";

function report(snapshot: object, format: string, ...args: string[]) {
  return project.timed(["report", "-", "--format", format, ...args], { input: JSON.stringify(snapshot) });
}

function merged(...snapshots: object[]) {
  const files = Object.fromEntries(snapshots.map((each, index) => [`${index}.json`, JSON.stringify(each)]));
  return JSON.parse(project.write(files).timed(["report", ...Object.keys(files), "--format", "json"]).stdout);
}

describe("reading", () => {
  test("merges runs and profiles as merge() does", () => {
    const worker = { ...SIGNING, run: { wallMs: 10, idleMs: 4 }, profile: profileOf({ login: 5, "a:x": 1 }) };
    const { run, profile } = merged(SIGNING, worker);
    expect(run).toEqual({ wallMs: 1510, idleMs: 504, cpuMs: 1000 });
    expect(profile).toEqual(merge(SIGNING, worker).profile);
  });

  test("leaves the run out if any input lacks it, and keeps the profile", () => {
    const all = merged(SIGNING, { format: 1, functions: [] }, SIGNING);
    expect(all).not.toHaveProperty("run");
    expect(profiledMs(all.profile)).toBe(2000);
  });

  test("prunes a merged profile that grows too large, and keeps each package's time", () => {
    const snapshots = ["a", "b", "c"].map((name) => ({
      format: 1,
      functions: [],
      profile: Array.from({ length: 30_000 }, (_, line) => frameOf({ line, package: name })),
    }));
    const { profile } = merged(...snapshots);
    expect(profile.length).toBeLessThanOrEqual(50_000);
    expect(workByPackage(profile).map(({ ms }) => ms)).toEqual([30_000, 30_000, 30_000]);
  });

  test.each([
    [{ run: null }, "run must be an object, but is null"],
    [{ run: [] }, "run: wallMs is missing"],
    [{ run: { wallMs: 1 } }, "run: idleMs is missing"],
    [{ run: { wallMs: -1, idleMs: 0 } }, "run: wallMs must be a time"],
    [{ run: { wallMs: 1, idleMs: 0, cpuMs: "1" } }, "run: cpuMs must be a time"],
    [{ run: { wallMs: 1, idleMs: 2 } }, "run: idleMs is 2, but wallMs is 1"],
    [{ profile: {} }, "profile must be a list"],
    [{ profile: [7] }, "profile[0] must be an object"],
    [{ profile: [frameOf({ parent: 0 })] }, 'profile[0] ("f"): parent must be the index of an earlier frame, but is 0'],
    [{ profile: [frameOf({}), frameOf({ parent: -1 })] }, 'profile[1] ("f"): parent must be'],
    [{ profile: [frameOf({ selfMs: -1 })] }, "selfMs must be a time"],
    [{ profile: [frameOf({ package: "" })] }, "package must be a package's name, or null"],
    [{ profile: [frameOf({ package: undefined })] }, "package is missing"],
    [{ profile: [{ ...frameOf({}), source: "a.ts" }] }, "source must be an object"],
  ])("refuses %j", (damage, cause) => {
    expect(() => parseSnapshot(JSON.stringify({ ...SIGNING, ...damage }))).toThrow(cause);
  });

  test("names the file, the place and the cause, with status 2", () => {
    project.write({ "bad.json": JSON.stringify(SIGNING).replace('"selfMs":450', '"selfMs":1e999') });
    expect(project.timed(["report", "bad.json"])).toMatchObject({
      status: 2,
      stdout: "",
      stderr:
        'timed: bad.json: profile[5] ("hydrate"): selfMs must be a time in milliseconds from 0 up, but is Infinity\n',
    });
  });
});

describe("text", () => {
  const plain = { ...SIGNING, functions: [SIGNING.functions[1]], tree: treeOf({ sign: {} }), profile: undefined };

  test.each(["table", "tree", "markdown"])("%s has the account once, and the profile's notes", (format) => {
    const text = report(SIGNING, format).stdout.replaceAll("`", "");
    expect(text.split(ACCOUNT)).toHaveLength(2);
    expect(text).toMatch(/waits include that work.*\n.*orm 45%.*\n.*hydrate 45%.*sign: 90% in pbkdf2Sync/s);
  });

  test.each(["table", "tree", "markdown"])("%s without a profile has the account only beside waits", (format) => {
    expect(report({ ...SIGNING, profile: undefined }, format).stdout).toContain(ACCOUNT);
    expect(report(plain, format).stdout).not.toContain(" run: ");
  });

  test.each(["table", "tree", "markdown", "csv", "folded", "pprof"] as const)(
    "%s of timed run has it always",
    (format) => {
      const warnings: string[] = [];
      const view = { terminal: { width: 200, color: false }, sources: [], warn: (text) => warnings.push(text) };
      const pieces = [...render(plain, format, { ...view, column: "total", isRun: true })];
      expect([...pieces, ...warnings].join("").split("1.50 s run: ")).toHaveLength(2);
    },
  );

  test.each(["table", "tree", "markdown"])("%s of a program with no rows says where the work went", (format) => {
    const snapshot = { ...SIGNING, functions: [], tree: [], profile: profileOf({ "(top level)": 1000 }) };
    expect(report(snapshot, format).stdout).toMatch(/1.00 s in other code.*yours`? 100%.*\(top level\)/s);
  });

  test("estimated calls are not taken for a tree that was switched on late", () => {
    const tree = treeOf({ f: { calls: 900, sampled: true, stoodDown: true } });
    expect(report({ format: 1, functions: [rowOf({ calls: 1000 })], tree }, "tree").stdout).not.toContain("tree holds");
  });
});

describe("folded", () => {
  test("holds the profile's frames, with their packages", () => {
    const { stdout, stderr } = report(SIGNING, "folded");
    expect(stdout.trimEnd().split("\n")).toEqual([
      "login 100000",
      "login;sign 30000",
      "login;sign;pbkdf2Sync [node] 270000",
      "(top level) 50000",
      "parse [orm];hydrate [orm] 450000",
      "parse [orm];hydrate [orm];(garbage collector) [gc] 100000",
    ]);
    expect(stderr).toBe(`timed: ${ACCOUNT}\n`);
  });

  test("of timed run holds top-level code, and a dependency under its timed caller", () => {
    const spin = "for (const end = Date.now() + 200; Date.now() < end; );";
    const program = new Project({
      "lib/node_modules/dep/index.js": `exports.spin = function spin() { ${spin} };`,
      "lib/main.cjs": `const { spin } = require("dep");\nfunction work() { spin(); }\nwork();\n${spin}`,
    });
    expect(program.timed(["run", "--out", "run.folded", "lib/main.cjs"]).status).toBe(0);
    expect(program.read("run.folded")).toMatch(/^work;spin \[dep\][ ;]/m);
    expect(program.read("run.folded")).toMatch(/\(top level\)( \(lib\/main.cjs:1\))? \d+$/m);
  });

  test("needs no tree, and tells namesakes apart", () => {
    const profile = profileOf({
      sort: 1,
      "sort > sort": BUILT_IN,
      "a:x": 1,
      "a:x > sort": { ...BUILT_IN, package: "a" },
      "a:x > a:x": { line: 2 },
    });
    const x = "x [a] (node_modules/a/index.js:1)";
    expect(report({ format: 1, functions: [], profile }, "folded").stdout.split(" 1000\n")).toEqual([
      "sort (src/app.ts:1)",
      "sort (src/app.ts:1);sort",
      x,
      `${x};sort [a]`,
      `${x};x [a] (node_modules/a/index.js:2)`,
      "",
    ]);
  });
});

describe("source", () => {
  const functions = [
    rowOf({ name: "late", file: "dist/a.js", source: { file: "src/z.ts", line: 7 } }),
    rowOf({ name: "plain", file: "src/m.ts" }),
    rowOf({ name: "early", file: "dist/b.js", source: { file: "src/a.ts", line: 9 } }),
  ];
  const snapshot = { format: 1, functions };

  test.each(["table", "markdown"])("is what %s shows and sorts by as where", (format) => {
    const places = report(snapshot, format, "--sort", "where").stdout.match(/\w+\/\w+\.\w+:\d+/g);
    expect(places).toEqual(["src/a.ts:9", "src/m.ts:1", "src/z.ts:7"]);
  });

  test("stands in two columns of CSV", () => {
    const [titles, late, plain] = report(snapshot, "csv").stdout.split("\n");
    expect(titles).toMatch(/,unfinished,sourceFile,sourceLine,kind$/);
    expect(late).toMatch(/^"late",,"dist\/a.js",1,.*,0,"src\/z.ts",7,$/);
    expect(plain).toMatch(/,0,,,$/);
  });

  test("is where a comparison points", () => {
    project.write({ "base.json": { format: 1, functions: functions.slice(1) }, "head.json": snapshot });
    const compare = (format: string) => project.timed(["compare", "base.json", "head.json", "--format", format]).stdout;
    expect(compare("table")).toMatch(/late .* src\/z.ts:7/);
    expect(JSON.parse(compare("json")).functions).toContainEqual(
      expect.objectContaining({ file: "dist/a.js", source: functions[0].source }),
    );
  });
});

describe.each([...HOSTILE, "a;b", "__proto__"])("the name %j stays text", (text) => {
  const place = { name: text, file: text, source: { file: text, line: 1 } };
  const snapshot = {
    ...SIGNING,
    functions: [rowOf({ ...place, totalMs: 1000 })],
    tree: treeOf({ f: { ...place, totalMs: 1000 } }),
    profile: profileOf({ f: { ...place, selfMs: 0 }, "f > g": { ...place, line: 2, package: text, selfMs: 1000 } }),
  };
  const view = { column: "total", terminal: { width: 400, color: false }, sources: [], codeOf() {}, warn() {} };
  const rendered = (format) => [...render(snapshot, format, view as never)].join("");

  test("on a terminal", () => {
    for (const format of ["table", "tree", "markdown", "folded", "json", "csv"]) {
      expect(rendered(format).replaceAll("\n", "")).not.toMatch(/[\p{Cc}\u202e]/u);
    }
    expect(rendered("table").split("\n\n")[1].trimEnd().split("\n")).toHaveLength(4);
  });

  test("in Markdown, folded stacks and the page's data", () => {
    const html = marked.parse(rendered("markdown"), { async: false });
    expect(new Set(html.slice(html.indexOf("<ul>")).match(/(?<=<)[^/>\s]+/g))).toEqual(new Set(["ul", "li", "code"]));
    expect(rendered("folded")).toMatch(/^[^;\n]+;[^;\n]+ 1000000\n$/);
    const [, data] = /id="data">([^<]*)<\/script>/.exec(rendered("html")) ?? [];
    expect(JSON.parse(data)).toMatchObject({ run: SIGNING.run, profile: snapshot.profile });
  });
});
