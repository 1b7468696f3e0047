import fs from "node:fs";
import path from "node:path";
import { CHECKOUT, Project } from "../support/project.ts";
import type { Files } from "./build-suite.ts";
import { Runner } from "./run-suite.ts";
import { ALL_SETUPS, differentialTests, projectTests } from "./run-tsc-suite.ts";

/** With a `node_modules` of its own, since the tests write packages there. */
function newRunner(files: Files) {
  const project = new Project(files, { linkModules: false });
  fs.mkdirSync(project.path("node_modules"));
  for (const name of ["ts-timed", "typescript"]) {
    fs.symlinkSync(path.join(CHECKOUT, "node_modules", name), project.path(`node_modules/${name}`), "junction");
  }
  return new Runner(project);
}

differentialTests(newRunner, ALL_SETUPS);
projectTests(newRunner);
