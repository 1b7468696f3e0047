// `include`, `exclude` and `root`, on paths as projects have them.
import fs from "node:fs";
import { expect, test } from "vitest";
import { transform } from "../support/front-ends.ts";
import { Project } from "../support/project.ts";

const TAGGED = "/** @timed */ export function f() {}";

/** The name that a file's rows get, if it is timed. */
function recorded(file: string, options: object) {
  return /file: "(.*?)"/.exec(transform(TAGGED, file, options)?.code ?? "")?.[1];
}

function chosen(project: Project, files: string[], options: object) {
  return files.filter((file) => recorded(project.path(file), { root: project.root, ...options }));
}

const ROUTES = ["[id]", "[...slug]", "[[...slug]]", "[user-id]", "(shop)", "(.)photo", "@modal", "[id=int]", "{a}"];
const NEIGHBOURS = ["i", "s", "shop"];
const FILES = [...ROUTES, ...NEIGHBOURS].map((folder) => `app/${folder}/route.ts`);

test.each(ROUTES)("app/%s names that folder alone", (folder) => {
  const project = new Project(Object.fromEntries(FILES.map((file) => [file, ""])));
  const file = `app/${folder}/route.ts`;
  const others = FILES.filter((each) => each !== file);
  for (const glob of [`app/${folder}`, `./app/${folder}/**/*.{ts,tsx}`, project.path(`app/${folder}/`)]) {
    expect(chosen(project, FILES, { include: glob })).toEqual([file]);
    expect(chosen(project, FILES, { exclude: glob })).toEqual(others);
    expect(chosen(project, FILES, { include: `!${glob}` })).toEqual(others);
  }
  expect(chosen(project, FILES, { include: `**/${folder}/*.ts` })).toContain(file);
});

test.each([
  [{ include: "src/[ab].ts" }, ["src/a.ts", "src/b.ts"]],
  [{ include: "*/(shop)/[id]/*" }, ["app/(shop)/[id]/a.ts"]],
  [{ include: ["src", "!src/gen", "!./**/b.ts"] }, ["src/a.ts"]],
  [{ exclude: ["src", "!src/a.ts"] }, ["src/a.ts", "app/(shop)/[id]/a.ts", "../lib/d.ts"]],
  [{ exclude: "!src/gen" }, ["src/gen/c.ts"]],
  [{ include: "../lib" }, ["../lib/d.ts"]],
  [{ include: "**/lib/*.ts" }, ["../lib/d.ts"]],
  [{ include: [] }, []],
])("%j", (options, expected) => {
  const files = ["src/a.ts", "src/b.ts", "src/gen/c.ts", "app/(shop)/[id]/a.ts", "../lib/d.ts"];
  expect(chosen(new Project(), files, options)).toEqual(expected);
});

test("symbolic links, in the root, in a glob and in a file's path", () => {
  const project = new Project(
    { "real/src/a.ts": "", "ui/b.ts": "", ".git": "", "real/node_modules/.keep": "" },
    { linkModules: false },
  );
  const link = (target: string, name: string) => fs.symlinkSync(project.path(target), project.path(name), "junction");
  link("real", "link");
  link("ui", "real/src/ui");
  link("ui", "real/node_modules/ui");
  for (const root of ["real", "link"].map((folder) => project.path(folder))) {
    for (const file of ["real/src/a.ts", "link/src/a.ts"].map((each) => project.path(each))) {
      for (const include of [undefined, "src", "*/*.ts", project.path("link/src/*.ts")])
        expect(recorded(file, { root, include })).toBe("src/a.ts");
      expect(recorded(file, { root, exclude: "src" })).toBeUndefined();
    }
    for (const include of ["src", "src/*/b.ts"])
      expect(recorded(project.path("ui/b.ts"), { root, include })).toBe("../ui/b.ts");
    expect(recorded(project.path("ui/b.ts"), { root, include: "src/*.ts" })).toBeUndefined();
    expect(recorded(project.path("ui/b.ts"), { root, exclude: "src" })).toBe("../ui/b.ts");
    for (const glob of ["src/ui", "node_modules/ui/*.ts", "../ui"]) {
      expect(recorded(project.path("ui/b.ts"), { root, include: glob })).toBe("../ui/b.ts");
      expect(recorded(project.path("ui/b.ts"), { root, exclude: glob })).toBeUndefined();
    }
  }
});

test("tspc, timed build and ts-timed/register warn of an `include` that matches no file, and go on", () => {
  const plugins = [{ transform: "ts-timed/transformer", include: "lib" }];
  const project = new Project({
    "main.ts": TAGGED,
    "lib/unused.ts": TAGGED,
    "tsconfig.json": { compilerOptions: { plugins, lib: ["es5"], types: [], skipLibCheck: true }, files: ["main.ts"] },
  });
  expect(project.node(["node_modules/ts-patch/bin/tspc.js"])).toMatchObject({
    status: 0,
    stderr: expect.stringMatching(/^ts-timed: `include` has "lib", which matched no file[^\n]*\n$/),
  });
  const warnings = (TIMED_INCLUDE: string) =>
    project
      .node(["--import", "ts-timed/register", "-e", ""], { env: { TIMED_INCLUDE } })
      .stderr.match(/TIMED_\w+ has ".*"/g);
  expect(warnings("lib,scr")).toEqual(['TIMED_INCLUDE has "scr"']);
  expect(warnings("**/*.tsx")).toEqual(['TIMED_INCLUDE has "**/*.tsx"']);
  expect(warnings("**/*.tsx,**/unused.ts")).toBeNull();

  project.write({ "tsconfig.json": project.read("tsconfig.json").replace(': "lib"', ': "lib/*.tsx"') });
  expect(project.timed(["build"])).toMatchObject({ status: 0, stderr: expect.stringContaining('has "lib/*.tsx"') });
});
