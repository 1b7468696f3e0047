// Builds the programs in fixtures/cases in one way, with the plugin and without, and compares what they do.
import { beforeAll, expect, test } from "vitest";
import { casePrograms, caseSources, expectSameBehaviour, skips } from "../support/cases.ts";
import { compileLater } from "../support/compilers.ts";
import { builtName, frontEnds } from "../support/front-ends.ts";
import { Project } from "../support/project.ts";

function buildWithTspc(project: Project, target: string) {
  for (const outDir of ["plain", "timed"]) {
    const plugins = outDir === "timed" ? [{ transform: "ts-timed/transformer" }] : [];
    const settings = { target, module: "nodenext", allowJs: true, noCheck: true, sourceMap: true, types: [] };
    project.write({
      "tsconfig.json": {
        compilerOptions: { ...settings, lib: ["es5"], rootDir: "src", outDir, plugins },
        include: ["src"],
      },
    });
    expect(project.exec("node_modules/.bin/tspc", [])).toMatchObject({ status: 0, stdout: "" });
  }
}

function buildEachFile(project: Project, way: string) {
  const compile = frontEnds[way] ?? compileLater.bind(null, way);
  for (const [file, code] of Object.entries(caseSources)) {
    if (skips(file, way)) continue;
    project.write({
      [`plain/${builtName(file)}`]: compile(code, project.path(`src/${file}`)),
      [`timed/${builtName(file)}`]: compile(code, project.path(`src/${file}`), {}),
    });
  }
}

/** `way` is a target of tspc, a front end or a later compiler. */
export function caseTests(way: string) {
  const project = new Project(
    Object.fromEntries(Object.entries(caseSources).map(([file, code]) => [`src/${file}`, code])),
  );
  beforeAll(() => (/^es\d/.test(way) ? buildWithTspc(project, way) : buildEachFile(project, way)));
  test.each(casePrograms.filter((file) => !skips(file, way)))("%s", (file) =>
    expectSameBehaviour(project, file, /es201/.test(way)),
  );
}
