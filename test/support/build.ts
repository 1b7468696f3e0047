import { execFileSync } from "node:child_process";
import path from "node:path";
import type { TestProject } from "vitest/node";
import { CHECKOUT } from "./project.ts";

export const READY = path.join(CHECKOUT, "scripts/ready.mjs");

/** Runs `step` now, and before each rerun in watch mode. A failure in a rerun is only printed, so that the watch goes on. */
export function beforeEachRun(project: TestProject, step: () => unknown) {
  step();
  project.onTestsRerun(() => {
    try {
      step();
    } catch (error) {
      console.error(String(error));
    }
  });
}

/** The tests run the built package, so each run begins by bringing the build up to date with the source. */
export default function setup(project: TestProject) {
  beforeEachRun(project, () => execFileSync(process.execPath, [READY], { stdio: "inherit" }));
}
