import { beforeAll, describe, expect, test } from "vitest";
import { casePrograms, caseSources, expectSameBehaviour, skips } from "../support/cases.ts";
import { builtName, frontEnds } from "../support/front-ends.ts";
import { Project } from "../support/project.ts";

function buildWithTspc(project: Project, target: string) {
  for (const outDir of ["plain", "timed"]) {
    const plugins = outDir === "timed" ? [{ transform: "ts-timed/transformer" }] : [];
    const settings = { target, module: "nodenext", allowJs: true, noCheck: true, sourceMap: true, types: [] };
    project.write({
      "tsconfig.json": { compilerOptions: { ...settings, rootDir: "src", outDir, plugins }, include: ["src"] },
    });
    expect(project.exec("node_modules/.bin/tspc", [])).toMatchObject({ status: 0, stdout: "" });
  }
}

function buildEachFile(project: Project, frontEnd: "babel" | "text") {
  for (const [file, code] of Object.entries(caseSources)) {
    if (skips(file, frontEnd)) continue;
    project.write({
      [`plain/${builtName(file)}`]: frontEnds[frontEnd](code, project.path(`src/${file}`)),
      [`timed/${builtName(file)}`]: frontEnds[frontEnd](code, project.path(`src/${file}`), {}),
    });
  }
}

describe.each(["es2022", "es2020", "babel", "text"] as const)("%s", (way) => {
  const project = new Project(
    Object.fromEntries(Object.entries(caseSources).map(([file, code]) => [`src/${file}`, code])),
  );
  beforeAll(() => (way === "babel" || way === "text" ? buildEachFile(project, way) : buildWithTspc(project, way)));
  test.each(casePrograms.filter((file) => !skips(file, way)))("%s", (file) => expectSameBehaviour(project, file));
});
