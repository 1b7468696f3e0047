// Does whatever a checkout still needs before it can run: installs, builds, and puts the built package in
// node_modules, where the examples and the tests' projects find it by name, as a user's would.
import { execSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";

process.chdir(path.join(import.meta.dirname, ".."));

function newest(...places) {
  let latest = 0;
  for (const place of places) {
    const stats = fs.statSync(place, { throwIfNoEntry: false });
    const inside = stats?.isDirectory() ? fs.readdirSync(place).map((name) => path.join(place, name)) : [];
    if (stats) latest = Math.max(latest, stats.mtimeMs, newest(...inside));
  }
  return latest;
}

function run(command) {
  execSync(command, { stdio: ["ignore", 2, 2] });
}

if (newest("package-lock.json") > newest("node_modules/.package-lock.json"))
  run("npm ci --include=dev --no-audit --no-fund");
if (
  newest("runtime", "transformer", "cli", "scripts", "package.json", "tsdown.config.ts") > newest("dist/runtime.js")
) {
  run("npm run --silent prepare");
}
const installed = "node_modules/ts-timed";
if (newest("dist") > newest(installed)) {
  fs.rmSync(installed, { recursive: true, force: true });
  for (const each of ["dist", "package.json"]) fs.cpSync(each, path.join(installed, each), { recursive: true });
}
