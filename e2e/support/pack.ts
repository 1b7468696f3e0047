import { execFileSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import type { TestProject } from "vitest/node";
import { beforeEachRun, READY } from "../../test/support/build.ts";

declare module "vitest" {
  interface ProvidedContext {
    tarball: string;
  }
}

/** Packs the package once a run, for all suites. */
export default function setup(project: TestProject) {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), "timed-pack-"));
  beforeEachRun(project, () => {
    // If the build fails, the last run's tarball must not be tested in its place.
    for (const name of fs.readdirSync(folder)) fs.rmSync(path.join(folder, name));
    execFileSync(process.execPath, [READY, "--pack"], { cwd: folder, stdio: "pipe" });
    project.provide("tarball", path.join(folder, fs.readdirSync(folder)[0]));
  });
  return () => fs.rmSync(folder, { recursive: true });
}
