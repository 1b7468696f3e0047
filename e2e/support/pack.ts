import { execFileSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import type { TestProject } from "vitest/node";
import { READY } from "../../test/support/build.ts";

declare module "vitest" {
  interface ProvidedContext {
    tarball: string;
  }
}

/** Packs the package for all suites, and again before each rerun in watch mode. */
export default function setup(project: TestProject) {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), "timed-pack-"));
  function pack() {
    const name = execFileSync(process.execPath, [READY, "--pack"], {
      cwd: folder,
      encoding: "utf8",
      stdio: "pipe",
    });
    project.provide("tarball", path.join(folder, name.trim()));
  }
  pack();
  project.onTestsRerun(pack);
  return () => fs.rmSync(folder, { recursive: true });
}
