import { execFileSync } from "node:child_process";
import path from "node:path";
import type { TestProject } from "vitest/node";
import { CHECKOUT } from "./project.ts";

export const READY = path.join(CHECKOUT, "scripts/ready.mjs");

function buildIfChanged() {
  execFileSync(process.execPath, [READY], { stdio: "inherit" });
}

/** The tests run the built package, so each run begins by bringing the build up to date with the source. */
export default function setup(project: TestProject) {
  buildIfChanged();
  project.onTestsRerun(buildIfChanged);
}
