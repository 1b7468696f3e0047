import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import type { TestProject } from "vitest/node";
import { CACHE } from "./cache.ts";

/** The release behind each name that the suites use. 20.19.3 and 22.19 are the nearest available to 20.19.0 and 22.18. */
const RELEASES = {
  "20.19": "20.19.3",
  "20": "20.20.2",
  "22.3": "22.3.0",
  "22.19": "22.19.0",
  "22": "22.22.3",
  "24": "24.16.0",
  "26": "26.10.0",
};

declare module "vitest" {
  interface ProvidedContext {
    /** The path of each Node's program, by its name in `RELEASES`. */
    nodes: Record<string, string>;
  }
}

function installNode(release: string): string {
  const prefix = path.join(CACHE, `node-${release}`);
  const marker = path.join(prefix, ".installed");
  if (!fs.existsSync(marker)) {
    fs.rmSync(prefix, { recursive: true, force: true });
    const args = ["create", "-qy", "-p", prefix, "--override-channels", "-c", "conda-forge", `nodejs==${release}`];
    const { status, error, stdout, stderr } = spawnSync("micromamba", args, { encoding: "utf8" });
    if (status !== 0) throw new Error(`micromamba is needed to install Node ${release}: ${error ?? stdout + stderr}`);
    fs.writeFileSync(marker, "");
  }
  return path.join(prefix, "bin/node");
}

/** Installs the builds of Node from conda-forge that the cache lacks. */
export default function setup(project: TestProject) {
  const nodes = Object.entries(RELEASES).map(([name, release]) => [name, installNode(release)]);
  project.provide("nodes", Object.fromEntries(nodes));
}
