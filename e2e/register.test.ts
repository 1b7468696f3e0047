import fs from "node:fs";
import { beforeAll, describe, expect, inject, test } from "vitest";
import { Project } from "../test/support/project.ts";
import { framesOf, REGISTER, registerTests, runWith } from "../test/transformer/hosts/register-suite.ts";
import { installProject } from "./support/install.ts";

let installed: Project;
beforeAll(() => {
  installed = installProject("register");
});

function newProject(files: Parameters<Project["write"]>[0]) {
  const project = new Project(files, { linkModules: false });
  fs.symlinkSync(installed.path("node_modules"), project.path("node_modules"), "junction");
  return project;
}

const MAIN = `/** @timed */
function inner(n: number): never { throw new Error("boom" + twice<number>(n)); }
/** @timed */
const outer = (n: number): number => 1 + inner(n);
outer(1);
`;
const TWICE = "/** @timed */\nfunction twice<T>(value: T): T[] { return [value, value]; }\n";
const TYPES = "export type Unused = 1;\n";
const MODULES = { "main.ts": `import { twice } from "./lib.ts";\n${MAIN}`, "lib.ts": `${TWICE}export { twice };` };
const COMMONJS = {
  "main.ts": `import type { Unused } from "./types.ts"; const { twice } = require("./lib.ts");\n${MAIN}`,
  "lib.ts": `${TWICE}module.exports = { twice };`,
  "types.ts": TYPES,
};

function expectTimedCrash({ stderr, calls, rows }: ReturnType<typeof runWith>) {
  expect(calls, stderr).toEqual({ inner: 1, outer: 1, twice: 1 });
  expect(rows.find(({ name }) => name === "outer")).toMatchObject({ file: "main.ts", line: 5 });
  // tsx wraps CommonJS in a function, which is one more frame.
  expect(framesOf(stderr).slice(0, 3)).toEqual(["main.ts:3:42", "main.ts:5:42", "main.ts:6:1"]);
  expect(stderr).not.toContain("ts-timed:");
}

// 22.19 strips types, but is too old for the hooks that the later ones use.
describe.each(["20", "22.19", "22", "24", "26"])("Node %s", (version) => {
  const node = inject("nodes")[version];
  registerTests(node, newProject);

  test.skipIf(version === "20").each([
    ["module", MODULES],
    ["commonjs", COMMONJS],
    [undefined, MODULES],
    [undefined, COMMONJS],
  ])("strips types natively, in a package of type %s", (type, files) => {
    expectTimedCrash(runWith(node, newProject({ ...files, "package.json": { type } }), [...REGISTER, "main.ts"]));
  });

  test.skipIf(version === "20")("keeps a script with only type imports in CommonJS", () => {
    const main = `import type { Unused } from "./types.ts";\n${TWICE}console.log(twice(typeof __dirname).join());`;
    const project = newProject({ "main.ts": main, "types.ts": TYPES, "package.json": { type: "commonjs" } });
    const run = runWith(node, project, [...REGISTER, "main.ts"]);
    expect(run).toMatchObject({ stdout: "string,string\n", calls: { twice: 1 } });
  });

  test.skipIf(version === "20")("goes by what is left of a file once its types are stripped", () => {
    const erased = [
      "export interface A {}",
      "export default interface A {}",
      "export declare const a: 1;",
      "export namespace A { export type B = 1; }",
      'export type * from "./types.ts";',
    ];
    const files = erased.map((types, index) => [
      `${index}.ts`,
      `${types}\n${TWICE}console.log(twice(typeof __dirname)[0]);`,
    ]);
    for (const [type, load] of [
      ["commonjs", "require"],
      [undefined, "require"],
      [undefined, "import"],
    ]) {
      const main = files.map(([file]) => `${load}("./${file}");`).join("");
      const project = newProject({ ...Object.fromEntries(files), "main.cjs": main, "package.json": { type } });
      const run = runWith(node, project, [...REGISTER, "main.cjs"]);
      expect(run).toMatchObject({
        stdout: "string\n".repeat(erased.length),
        stderr: "",
        rows: { length: erased.length },
      });
    }
  });

  test.runIf(version === "26")("leaves a script that is imported as text", () => {
    const main = 'import text from "./lib.ts" with { type: "text" }; process.stdout.write(text);';
    const project = newProject({ "main.mjs": main, "lib.ts": TWICE });
    const run = runWith(node, project, [...REGISTER, "--no-warnings", "--experimental-import-text", "main.mjs"]);
    expect(run).toMatchObject({ stdout: TWICE, stderr: "" });
  });

  test.runIf(version === "24")("keeps line numbers under --experimental-transform-types", () => {
    const project = newProject({ ...MODULES, "package.json": { type: "module" } });
    const { stderr, calls } = runWith(node, project, [...REGISTER, "--experimental-transform-types", "main.ts"]);
    expect(calls).toEqual({ inner: 1, outer: 1, twice: 1 });
    expect(framesOf(stderr).map((place) => place.split(":")[1])).toEqual(["3", "5", "6"]);
  });

  // The older tsx always loads in the hooks thread.
  describe.each(["tsx", "tsx-4.19"])("with %s", (tsx) => {
    test.each(["module", "commonjs"])("times a package of type %s", (type) => {
      const project = newProject({ ...MODULES, "package.json": { type } });
      expectTimedCrash(runWith(node, project, [...REGISTER, "--import", tsx, "main.ts"]));
    });
  });

  test("says so when tsx comes first", () => {
    const project = newProject({ ...MODULES, "package.json": { type: "module" } });
    const { stderr, rows } = runWith(node, project, ["--import", "tsx", ...REGISTER, "main.ts"]);
    expect(stderr).toContain("ts-timed: main.ts is not timed: another loader compiled it first");
    expect(rows).toEqual([]);
  });
});
