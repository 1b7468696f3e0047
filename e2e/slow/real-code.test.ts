// Published libraries, timed, on their own jobs.
import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { FRONT_ENDS, frontEnds, transform } from "../../test/support/front-ends.ts";
import { CHECKOUT, Project } from "../../test/support/project.ts";

const read = (file: string) => fs.readFileSync(path.join(CHECKOUT, file), "utf8");

const LIBRARIES = {
  acorn: {
    code: read("node_modules/acorn/dist/acorn.mjs"),
    input: read("node_modules/acorn/dist/acorn.mjs"),
    job: 'JSON.stringify(library.parse(input, { ecmaVersion: "latest", sourceType: "module", locations: true }))',
  },
  marked: {
    code: read("node_modules/marked/lib/marked.esm.js"),
    input: ["marked", "acorn", "fast-check", "picomatch"]
      .map((name) => read(`node_modules/${name}/README.md`))
      .join("\n"),
    job: "library.marked(input)",
  },
};

function runJob(name: keyof typeof LIBRARIES, code: string) {
  const project = new Project({
    "library.mjs": code,
    input: LIBRARIES[name].input,
    "main.mjs": `import fs from "node:fs"; import * as library from "./library.mjs";
      const input = fs.readFileSync("input", "utf8"); fs.writeFileSync("output", ${LIBRARIES[name].job});`,
  });
  const { status, stderr } = project.node(["main.mjs"], { env: { TIMED: "table" } });
  expect(status, stderr).toBe(0);
  return { output: project.read("output"), table: stderr.trim().split("\n").slice(1) };
}

test.each(FRONT_ENDS)("acorn with tags on its main functions, through %s", (frontEnd) => {
  const { code } = LIBRARIES.acorn;
  const main = /^(Parser\.parse =|pp\S*\.(parseStatement|parseMaybeAssign|nextToken) =)/gm;
  const { output, table } = runJob(
    "acorn",
    frontEnds[frontEnd](code.replace(main, "/** @timed */ $1"), "acorn.mjs", {}),
  );
  expect(output === runJob("acorn", code).output).toBe(true);
  expect(table[0]).toMatch(/^Parser.parse +1 +0 /);
  expect(table.slice(1)).toEqual(Array(3).fill(expect.stringMatching(/^pp\S+ +\d{4,} +0 .* ts-timed\/acorn.mjs:\d+$/)));
});

test.each(FRONT_ENDS.flatMap((frontEnd) => (["acorn", "marked"] as const).map((name) => [name, frontEnd] as const)))(
  "%s with auto: all, through %s",
  (name, frontEnd) => {
    const { code } = LIBRARIES[name];
    const { output, table } = runJob(name, frontEnds[frontEnd](code, `${name}.mjs`, { auto: "all" }));
    expect(output === runJob(name, code).output).toBe(true);
    expect(table.length).toBeGreaterThan(50);
  },
);

test("the TypeScript compiler, fully timed, compiles our runtime to identical output", () => {
  const runtime = { extends: `${CHECKOUT}/tsconfig.json`, include: [`${CHECKOUT}/runtime`] };
  const project = new Project({ "tsconfig.json": { ...runtime, compilerOptions: { rootDir: CHECKOUT } } });
  fs.cpSync(path.join(CHECKOUT, "node_modules/typescript/lib"), project.path("lib"), { recursive: true });
  const compile = (outDir: string) => {
    const emit = ["--noEmit", "false", "--declaration", "--rewriteRelativeImportExtensions", "--outDir", outDir];
    expect(project.node(["lib/tsc.js", ...emit], { env: { TIMED: "json:t.json" } })).toMatchObject({
      status: 0,
    });
    const files = fs.readdirSync(project.path(outDir), { recursive: true, encoding: "utf8" }).sort();
    return files.filter((file) => /\.[jt]s$/.test(file)).map((file) => [file, project.read(`${outDir}/${file}`)]);
  };
  const plain = compile("plain");
  project.write({ "lib/_tsc.js": transform(project.read("lib/_tsc.js"), "tsc.cjs", { auto: "all" }).code });
  expect(compile("timed")).toEqual(plain);
  expect(plain.length).toBeGreaterThan(100);
  expect(project.rows("t.json").length).toBeGreaterThan(3000);
}, 360_000);
