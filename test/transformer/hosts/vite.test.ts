import { expect, test } from "vitest";
import { Project } from "../../support/project.ts";

const TAGGED = "/** @timed */\nexport function one() { return 1; }\n";

/** Loads a module through the dev server, as server-side rendering does, and gives its exports and the rows. */
function loadWithVite(files: Record<string, string>, { options = {}, plugins = "", root = "app" } = {}) {
  const project = new Project({
    ...files,
    "run.mjs": `
      import { createRequire } from "node:module";
      import { snapshot } from "ts-timed";
      import timed from "ts-timed/vite";
      import { createServer } from "vite";
      const plugins = [timed(${JSON.stringify(options)}), ${plugins}];
      const server = await createServer({ root: ${JSON.stringify(root)}, cacheDir: ".vite", plugins, server: { middlewareMode: true, ws: false } });
      const { result } = await server.ssrLoadModule("/main.ts");
      await server.close();
      const rows = snapshot().functions.map(({ name, file, line }) => name + " " + file + ":" + line);
      const parsed = Object.keys(createRequire(import.meta.url).cache).some((file) => /@babel.parser/.test(file));
      console.log(JSON.stringify({ result, rows, parsed }));`,
  });
  const { stdout, stderr } = project.node(["run.mjs"], { env: { TIMED: "quiet", NO_COLOR: "1" } });
  return { ...JSON.parse(stdout.trim().split("\n").at(-1) || "{}"), stderr };
}

test("loads no parser for an app with no tags", () => {
  expect(loadWithVite({ "app/main.ts": "export const result = 1;" })).toMatchObject({ result: 1, parsed: false });
});

test("times a module whose id has a query, under its file's name", () => {
  const main = 'import { one } from "./one.ts?split=component";\nexport const result = one();';
  expect(loadWithVite({ "app/main.ts": main, "app/one.ts": TAGGED })).toEqual({
    result: 1,
    rows: ["one one.ts:2"],
    parsed: true,
    stderr: "",
  });
});

test("leaves text, JSON and styles as they are", () => {
  const files = {
    "app/main.ts": `
      import text from "./one.ts?raw";
      import data from "./data.json";
      import "./style.css";
      export const result = [text, data];`,
    "app/one.ts": TAGGED,
    "app/data.json": '"/** @timed */"',
    "app/style.css": "/** @timed */ p { color: red }",
  };
  expect(loadWithVite(files, { options: { auto: "all" } })).toMatchObject({
    result: [TAGGED, "/** @timed */"],
    rows: [],
  });
});

test("leaves another plugin's own module, and times a package that is linked from outside the root", () => {
  const files = {
    "app/main.ts": 'import own from "own";\nimport { one } from "../lib/one.ts";\nexport const result = own() + one();',
    "lib/one.ts": TAGGED,
    ".git": "",
  };
  const plugins = `{
    name: "own",
    resolveId: (id) => (id === "own" ? "\\0own.js" : null),
    load: (id) => (id === "\\0own.js" ? "export default function own() { return 2; }" : null),
  }`;
  expect(loadWithVite(files, { options: { auto: "all" }, plugins })).toMatchObject({
    result: 3,
    rows: ["one ../lib/one.ts:2"],
  });
});

test("warns of a tag in a kind of file that it cannot read", () => {
  const main = 'import { one } from "./page.mdx";\nexport const result = one();';
  const { result, stderr } = loadWithVite({ "app/main.ts": main, "app/page.mdx": TAGGED });
  expect(result).toBe(1);
  expect(stderr).toContain("page.mdx: @timed has no effect in this kind of file");
});

test("places a bad tag in a component by the file's own lines", () => {
  const component =
    "<template><p>@timed</p></template>\r\n<script>\r\n  // @timed evry=2\r\n  function f() {}\r\n</script>";
  const { stderr } = loadWithVite({ "app/main.ts": 'import "./Bad.vue";', "app/Bad.vue": component });
  expect(stderr).toMatch(/Bad\.vue:3:13: .*did you mean `every`\?/);
});

test("the dev server gives UMD an `import`, and reaches the runtime from a root that cannot see it", () => {
  const outside = new Project(
    { "main.ts": '/** @timed */ function f() { return 1; }\nif (typeof module === "object") module.exports = f; f();' },
    { linkModules: false },
  );
  expect(loadWithVite({}, { root: outside.root })).toMatchObject({ rows: ["f main.ts:1"], stderr: "" });
});
