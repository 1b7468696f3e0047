import fs from "node:fs";
import { beforeAll, inject } from "vitest";
import type { Files } from "../../test/cli/build-suite.ts";
import { Runner } from "../../test/cli/run-suite.ts";
import { Project } from "../../test/support/project.ts";
import { installProject } from "./install.ts";

let withTsx: Project;
let compilers: Project;
beforeAll(() => {
  withTsx = installProject("register");
  compilers = installProject("build");
  // Node 22 and later then compile TypeScript's 9 MB once, and not in each of the programs, which inherit this.
  process.env.NODE_COMPILE_CACHE = compilers.path(".compile-cache");
});

/** Makes projects that see ts-timed and at most one compiler. */
export function runnersOn(version: string, compiler?: string) {
  return (files: Files) => {
    const project = new Project(files, { linkModules: false });
    fs.mkdirSync(project.path("node_modules"));
    const link = (from: Project, target: string, name: string) =>
      fs.symlinkSync(from.path(`node_modules/${target}`), project.path(`node_modules/${name}`), "junction");
    link(withTsx, "ts-timed", "ts-timed");
    if (compiler) link(compiler === "tsx" ? withTsx : compilers, compiler, compiler.replace(/-.*/, ""));
    return new Runner(project, inject("nodes")[version]);
  };
}
