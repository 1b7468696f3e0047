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

/** What the build reads. */
const SOURCES = [
  ...["runtime", "transformer", "agent", "io", "node-patches", "cli", "scripts"],
  ...["package.json", "tsconfig.json", "tsdown.config.ts"],
];
const INSTALLED = "node_modules/ts-timed";
/** Holds the hash of the sources and of `dist`, as they were at the last build. */
const STAMP = `${INSTALLED}/.build-hash`;

function modifiedAt(file) {
  return fs.statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? 0;
}

function filesIn(place) {
  const stats = fs.statSync(place, { throwIfNoEntry: false });
  if (!stats?.isDirectory()) return stats ? [place] : [];
  return fs.readdirSync(place).flatMap((name) => filesIn(path.join(place, name)));
}

/** Hashes names and contents, since times of change miss a file that is deleted, or restored with an older time. */
function hashOf(places) {
  const hash = createHash("sha256");
  for (const file of places.flatMap(filesIn)) hash.update(`\0${file}\0`).update(fs.readFileSync(file));
  return hash.digest("hex");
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

if (modifiedAt("package-lock.json") > modifiedAt("node_modules/.package-lock.json")) {
  // No dependency needs its install script, and this package's own would build it a second time.
  run("npm ci --include=dev --ignore-scripts --no-audit --no-fund");
}
// Hashed before the build, so that an edit during the build leads to another one.
const sourceHash = hashOf(SOURCES);
if (!fs.existsSync(STAMP) || fs.readFileSync(STAMP, "utf8") !== sourceHash + hashOf(["dist"])) {
  // Removed first, so that no test can pass on the old build when the new one fails.
  fs.rmSync(INSTALLED, { recursive: true, force: true });
  run("npm run --silent prepare");
  for (const each of ["dist", "package.json"]) fs.cpSync(each, path.join(INSTALLED, each), { recursive: true });
  fs.writeFileSync(STAMP, sourceHash + hashOf(["dist"]));
}
if (options.pack) console.log(`./${packInto(startFolder)}`);
