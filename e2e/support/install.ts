import { createHash } from "node:crypto";
import fs from "node:fs";
import path from "node:path";
import { expect, inject } from "vitest";
import manifest from "../../package.json" with { type: "json" };
import { ONLINE, Project } from "../../test/support/project.ts";
import { CACHE } from "./cache.ts";

/** Hard links take a tenth of the time of copies, but cannot cross file systems. */
function linkFolder(from: string, to: string) {
  fs.mkdirSync(to, { recursive: true });
  for (const entry of fs.readdirSync(from, { withFileTypes: true })) {
    const [source, target] = [from, to].map((folder) => path.join(folder, entry.name));
    if (entry.isDirectory()) linkFolder(source, target);
    else if (entry.isSymbolicLink()) fs.symlinkSync(fs.readlinkSync(source), target);
    else {
      try {
        fs.linkSync(source, target);
      } catch {
        fs.copyFileSync(source, target);
      }
    }
  }
}

/** The name has a hash of all that decides what npm installs. */
function cachedInstallOf(name: string, project: Project) {
  const files = ["package.json", "package-lock.json", ".npmrc"].filter((file) => project.exists(file));
  const { bin, dependencies, peerDependencies, peerDependenciesMeta } = manifest;
  const ours = [bin, dependencies, peerDependencies, peerDependenciesMeta];
  const inputs = [files.map((file) => project.read(file)), ours, process.version, process.arch];
  return path.join(CACHE, `${name}-${createHash("sha256").update(JSON.stringify(inputs)).digest("hex").slice(0, 12)}`);
}

/**
 * The committed lockfiles name no registry. npm would then fetch each package's list of releases to find its tarball,
 * which doubles the time of an install.
 */
export function addTarballUrls(project: Project) {
  const registry = project.exec("npm", ["config", "get", "registry"]).stdout.trim().replace(/\/$/, "");
  const lockfile = JSON.parse(project.read("package-lock.json"));
  for (const [folder, entry] of Object.entries<Record<string, string>>(lockfile.packages)) {
    if (!entry.integrity) continue;
    const name = entry.name ?? folder.split("node_modules/").at(-1);
    entry.resolved ??= `${registry}/${name}/-/${path.posix.basename(name)}-${entry.version}.tgz`;
  }
  project.write({ "package-lock.json": lockfile });
}

function install(project: Project, cached: string) {
  addTarballUrls(project);
  const args = ["install", "--prefer-offline", "--no-audit", "--no-fund", "--no-save", inject("tarball")];
  const { status, stderr } = project.exec("npm", args, { env: ONLINE, timeout: 800_000 });
  expect(status, stderr).toBe(0);

  // The folder gets its name only when it is whole, since another test file may be installing the same project.
  fs.mkdirSync(CACHE, { recursive: true });
  const partial = fs.mkdtempSync(`${cached}-`);
  linkFolder(project.path("node_modules"), partial);
  // Each run has another build. The packages that npm has put inside ts-timed's folder stay.
  for (const name of project.list("node_modules/ts-timed")) {
    if (name !== "node_modules") fs.rmSync(path.join(partial, "ts-timed", name), { recursive: true });
  }
  try {
    fs.renameSync(partial, cached);
  } catch {
    fs.rmSync(partial, { recursive: true });
  }
}

function restore(project: Project, cached: string) {
  linkFolder(cached, project.path("node_modules"));
  const args = ["-xzf", inject("tarball"), "-C", "node_modules/ts-timed", "--strip-components=1"];
  expect(project.exec("tar", args)).toMatchObject({ status: 0 });
}

/**
 * Copies `e2e/projects/NAME` to a folder outside the checkout, and there installs the tools of its lockfile and the
 * packed package, as a user would. The tools' files are shared with the cache, so a test may edit only those of ts-timed.
 */
export function installProject(name: string) {
  const project = new Project({}, { linkModules: false });
  fs.cpSync(path.join(import.meta.dirname, "../projects", name), project.root, {
    recursive: true,
    filter: (source) => path.basename(source) !== "node_modules",
  });
  const cached = cachedInstallOf(name, project);
  if (fs.existsSync(cached)) restore(project, cached);
  else install(project, cached);
  return project;
}
