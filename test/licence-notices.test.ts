import fs from "node:fs";
import path from "node:path";
import { Rolldown } from "tsdown";
import { expect, test } from "vitest";
import { licenceNotices } from "../scripts/licence-notices.ts";
import { CHECKOUT, Project } from "./support/project.ts";

test("the report's script has the notices of the packages that Plot and d3 have inlined", () => {
  const read = (file: string) => fs.readFileSync(path.join(CHECKOUT, file), "utf8");
  const head = read("dist/page.js").split("*/")[0];
  for (const name of ["@observablehq/plot", "interval-tree-1d", "binary-search-bounds", "isoformat", "internmap"]) {
    expect(head).toContain(`\n${name}\n\n${read(`node_modules/${name}/LICENSE`)}`);
  }
});

function library(name: string, code: string, dependencies: string[] = [], licence = "LICENSE") {
  const manifest = {
    name,
    sideEffects: false,
    dependencies: Object.fromEntries(dependencies.map((each) => [each, "*"])),
  };
  return {
    [`node_modules/${name}/package.json`]: manifest,
    [`node_modules/${name}/index.js`]: code,
    [`node_modules/${name}/${licence}`]: `Terms of ${name} */\n`,
  };
}

async function bundle(files: Record<string, string | object>) {
  const main = '#!/usr/bin/env node\nimport { one } from "@scope/top"; console.log(one());';
  const project = new Project({ ...files, "main.js": main }, { linkModules: false });
  const build = await Rolldown.rolldown({ input: project.path("main.js"), plugins: [licenceNotices] });
  await build.write({ file: project.path("out.js") });
  return project;
}

test("any bundle names what it holds, imported or inlined, and not what it has dropped", async () => {
  const top = 'export * from "dropped"; import { zero } from "used"; export const one = () => zero() + 1;';
  const project = await bundle({
    ...library("@scope/top", top, ["used", "dropped", "inlined"]),
    ...library("used", "export const zero = () => process.argv.length - 2;", [], "licence.md"),
    ...library("dropped", "export const two = 2;"),
    ...library("inlined", "", ["deep"], "COPYING"),
    ...library("deep", ""),
  });
  const named = project.read("out.js").match(/(?<=^Terms of )\S+/gm);
  expect(named).toEqual(["@scope/top", "deep", "inlined", "used"]);
  expect(project.node(["out.js"])).toMatchObject({ status: 0, stdout: "1\n" });
});

test("a package with no licence file stops the build", async () => {
  const files = library("@scope/top", "export const one = () => process.pid;", [], "README");
  await expect(bundle(files)).rejects.toThrow(/cannot bundle @scope.top: .* has no licence file/);
});
