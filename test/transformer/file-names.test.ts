// The names of files in rows: apart for two projects, and the same in every checkout.
import fs from "node:fs";
import path from "node:path";
import { transformSync } from "@babel/core";
import { expect, test } from "vitest";
import { CHECKOUT, Project } from "../support/project.ts";

const START = "/** @timed */\nexport async function start() {\n  await 0;\n}\n";
const NPM_INIT = { name: "app", main: "index.js" };

/** The name that a build in the folder `root` gives to a file. */
function nameOf(files: Record<string, string | object>, root: string, file: string, options: object = {}) {
  const project = new Project(files);
  const plugins = [[path.join(CHECKOUT, "dist/babel.cjs"), options]];
  const { code } = transformSync(START, {
    filename: project.path(file),
    root: project.path(root),
    babelrc: false,
    plugins,
  });
  return /file: "(.*?)"/.exec(code)?.[1];
}

test.each([
  ["no package", {}, "src/index.ts"],
  ["a package as npm makes it", { "a/package.json": NPM_INIT }, "src/index.ts"],
  ["a damaged package.json", { "a/package.json": "{" }, "src/index.ts"],
  ["a server", { "a/package.json": { name: "a", main: "dist/a.js", scripts: { start: "node ." } } }, "src/index.ts"],
  ["a package in a repository", { ".git": "", "package.json": {}, "a/package.json": NPM_INIT }, "src/index.ts"],
  ["a repository in a workspace", { "pnpm-workspace.yaml": "", "a/.git": "" }, "src/index.ts"],
  ["a folder of a package", { "package.json": NPM_INIT }, "a/src/index.ts"],
  ["an npm workspace", { "package.json": { workspaces: ["*"] }, "a/package.json": NPM_INIT }, "a/src/index.ts"],
  ["a pnpm workspace", { "pnpm-workspace.yaml": "", "a/package.json": NPM_INIT }, "a/src/index.ts"],
  ["referenced projects", { "tsconfig.json": { references: [] }, "a/package.json": NPM_INIT }, "a/src/index.ts"],
  ["a library with exports", { "a/package.json": { name: "@my/mail", exports: "./a.js" } }, "@my/mail/src/index.ts"],
  ["a library with a main file", { "a/package.json": { name: "mail", main: "dist/a.js" } }, "mail/src/index.ts"],
  [
    "a private library of a workspace",
    { "pnpm-workspace.yaml": "", "a/package.json": { name: "mail", private: true, types: "a.d.ts" } },
    "a/src/index.ts",
  ],
])("in %s", (_, files, expected) => {
  expect(nameOf(files, "a", "a/src/index.ts")).toBe(expected);
  expect(nameOf(files, "a", "a/src/index.ts", { root: "." })).toBe("src/index.ts");
});

test("two files outside the project have two names, with none of their folders", () => {
  const [first, again, second] = ["b", "b", "c"].map((folder) => nameOf({}, "a", `${folder}/index.ts`));
  expect(first).toMatch(/^\(outside-\w{6}\)\/index.ts$/);
  expect(again).toBe(first);
  expect(second).not.toBe(first);
});

const compilerOptions = {
  ...{
    module: "nodenext",
    lib: ["es2015"],
    types: [],
    skipLibCheck: true,
    composite: true,
    rootDir: "src",
    outDir: "dist",
  },
  plugins: [{ transform: "ts-timed/transformer" }],
};
const callsByFile = (project: Project) =>
  Object.fromEntries(project.rows("t.json").map((row) => [row.file, row.calls]));

test.each([
  ["tspc -b", ["node_modules/ts-patch/bin/tspc.js", "-b", "app"]],
  ["timed build", ["node_modules/ts-timed/dist/cli.js", "build", "-p", "app"]],
])("%s gives each project its own rows", (_, command) => {
  const project = new Project({
    "package.json": {},
    "app/tsconfig.json": { compilerOptions, references: [{ path: "../mail" }] },
    "app/src/index.ts": `${START}import * as mail from "../../mail/dist/index";\nmail.start(), mail.start(), start();`,
    "mail/tsconfig.json": { compilerOptions },
    "mail/src/index.ts": START,
  });
  expect(project.node(command)).toMatchObject({ status: 0 });
  project.node(["app/dist/index.js"], { env: { TIMED: "json:t.json" } });
  expect(callsByFile(project)).toEqual({ "app/src/index.ts": 1, "mail/src/index.ts": 2 });
});

test("an installed library has its own rows, and its source is found in either project", () => {
  const manifest = { name: "@my/mail", main: "dist/index.js" };
  const library = new Project({
    "package.json": manifest,
    "tsconfig.json": { compilerOptions },
    "src/index.ts": START,
  });
  expect(library.timed(["build"])).toMatchObject({ status: 0 });
  const project = new Project({
    "app/package.json": NPM_INIT,
    "app/tsconfig.json": { compilerOptions },
    "app/src/index.ts": `${START.replace("0", "1")}import * as mail from "@my/mail";\nmail.start(), mail.start(), start();`,
  });
  for (const each of ["package.json", "dist", "src"])
    fs.cpSync(library.path(each), project.path(`app/node_modules/@my/mail/${each}`), { recursive: true });
  expect(project.timed(["build", "-p", "app"])).toMatchObject({ status: 0 });
  project.node(["app/dist/index.js"], { env: { TIMED: "json:t.json" } });
  expect(callsByFile(project)).toEqual({ "src/index.ts": 1, "@my/mail/src/index.ts": 2 });
  for (const cwd of [project.path("app"), library.root])
    expect(project.timed(["report", project.path("t.json"), "--format", "lines"], { cwd }).stdout).toContain(
      "await 0;",
    );
});

test.each([
  ["a workspace", { "pnpm-workspace.yaml": "" }, "a/src/index.mjs"],
  ["a library", {}, "src/index.mjs"],
])("timed run names a file of %s alike from each folder", (_, files, name) => {
  const manifest = { name: "mail", exports: "./src/index.mjs" };
  const project = new Project({ ...files, "a/package.json": manifest, "a/src/index.mjs": `${START}start();` });
  for (const folder of ["a", "a/src"]) {
    project.timed(["run", "--out", project.path("t.json"), project.path("a/src/index.mjs")], {
      cwd: project.path(folder),
    });
    expect(callsByFile(project)).toEqual({ [name]: 1 });
  }
});
