import fs from "node:fs";
import path from "node:path";
import { inject } from "vitest";
import { ONLINE, Project } from "../../test/support/project.ts";

/**
 * Copies `e2e/projects/NAME` to a folder outside the checkout, and there installs the tools of its lockfile and the
 * packed package, as a user would.
 */
export function installProject(name: string) {
  const project = new Project({}, { linkModules: false });
  fs.cpSync(path.join(import.meta.dirname, "../projects", name), project.root, {
    recursive: true,
    filter: (source) => path.basename(source) !== "node_modules",
  });
  const install = project.exec("npm", ["install", "--prefer-offline", "--no-audit", "--no-fund", inject("tarball")], {
    env: ONLINE,
    timeout: 800_000,
  });
  if (install.status !== 0) throw new Error(`npm install failed for ${name}:\n${install.stderr}`);
  return project;
}
