import { expect, test } from "vitest";
import { Project } from "../../support/project.ts";

const PLUGINS = ["vite", "rollup", "rolldown", "esbuild", "webpack", "rspack"];

test("each plugin loads by import and by require, and refuses a bad option at once", () => {
  const project = new Project({
    "run.cjs": `
      (async () => {
        for (const name of ${JSON.stringify(PLUGINS)}) {
          const required = require("ts-timed/" + name);
          for (const timed of [required, required.default, (await import("ts-timed/" + name)).default]) {
            try { timed(); timed({ exclud: "a" }); } catch (error) { console.log(error.message); }
          }
        }
      })();`,
  });
  const lines = project.node(["run.cjs"]).stdout.trim().split("\n");
  expect(lines).toEqual(Array(PLUGINS.length * 3).fill(expect.stringContaining("did you mean `exclude`?")));
});

test("the loader's source map leads through that of an earlier loader", () => {
  const project = new Project({
    "run.cjs": `
      const { SourceMap } = require("node:module");
      const MagicString = require("magic-string");
      const earlier = new MagicString("/** @timed */ function one() { return marked; }").prepend("\\n\\n");
      const context = {
        resourcePath: __dirname + "/one.js",
        rootContext: __dirname,
        getOptions: () => ({}),
        async: () => (error, code, map) => {
          if (error) throw error;
          const found = new SourceMap(map).findEntry(2, code.split("\\n")[2].lastIndexOf("marked"));
          console.log(found.originalSource, found.originalLine, found.originalColumn);
        },
      };
      require("ts-timed/loader").call(context, earlier.toString(), earlier.generateMap({ source: "first.js", hires: true }));`,
  });
  expect(project.node(["run.cjs"])).toMatchObject({ stdout: "first.js 0 38\n", stderr: "" });
});
