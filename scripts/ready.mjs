// Does whatever a checkout still needs before it can run: installs, builds, and puts the built package in
// node_modules, where the examples and the tests' projects find it by name, as a user's would.
// With --pack, it then writes the package as a tarball to the current folder, and prints only that file's path.
import { execSync } from "node:child_process";
import { createHash } from "node:crypto";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { parseArgs } from "node:util";

const options = parseArgs({ options: { pack: { type: "boolean" } } }).values;
const startFolder = process.cwd();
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

/** The name has a hash of the content because Yarn 1 caches a tarball by its path, and would install an older build. */
function packInto(destination) {
  const temporary = fs.mkdtempSync(path.join(os.tmpdir(), "timed-pack-"));
  try {
    run(`npm pack --ignore-scripts --loglevel error --pack-destination "${temporary}"`);
    const content = fs.readFileSync(path.join(temporary, fs.readdirSync(temporary)[0]));
    const name = `ts-timed-${createHash("sha256").update(content).digest("hex").slice(0, 8)}.tgz`;
    fs.writeFileSync(path.join(destination, name), content);
    return name;
  } finally {
    fs.rmSync(temporary, { recursive: true });
  }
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
if (options.pack) console.log(`./${packInto(startFolder)}`);
