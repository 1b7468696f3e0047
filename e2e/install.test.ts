// The README's first steps, taken from its own text and run with each package manager.
import fs from "node:fs";
import path from "node:path";
import { beforeAll, expect, inject, test } from "vitest";
import { CHECKOUT, ONLINE, Project } from "../test/support/project.ts";
import { addTarballUrls } from "./support/install.ts";
import { withoutOptimizer } from "./support/no-optimizer.ts";

withoutOptimizer();

type Manager = "npm-10" | "npm-11" | "npm-12" | "pnpm-10" | "yarn-1" | "yarn-4";

const README = fs.readFileSync(path.join(CHECKOUT, "README.md"), "utf8");

function fromReadme(pattern: RegExp) {
  const found = pattern.exec(README);
  if (!found) throw new Error(`The README has nothing that matches ${pattern}`);
  return found[1];
}

const firstBlock = (language: string) => fromReadme(new RegExp(`^\`\`\`${language}\n(.*?)^\`\`\``, "ms"));
const buildAndRun = () => fromReadme(/^\$ (.+)/m);
/** Most of that build is a check of TypeScript's own library, which is the same under every manager. */
const quickly = (commands: string) => commands.replace("tspc", "tspc --skipDefaultLibCheck");

/** Follows the README's "`this` in place of `that`", for the `this` that starts with the given words. */
function reword(commands: string, start: string) {
  const offered = fromReadme(new RegExp(`\`(${start}[^\`]*)\`[^.]*?\\sin\\splace\\sof\\s\``));
  const usual = fromReadme(new RegExp(`\`${offered}\`[^.]*?\\sin\\splace\\sof\\s\`([^\`]+)\``));
  return commands.replaceAll(new RegExp(`(?<=^|&& )${usual}(?= )`, "gm"), offered);
}

function succeed(project: Project, command: string, args: string[], options?: Parameters<Project["exec"]>[2]) {
  const { status, stdout, stderr } = project.exec(command, args, { env: ONLINE, timeout: 280_000, ...options });
  expect(status, `${args.join(" ")}\n${stdout}${stderr}`).toBe(0);
  return stdout + stderr;
}

/** The working tree's files as a repository of their own, with nothing installed or built. */
function cloneWorkingTree() {
  const copy = new Project({}, { linkModules: false });
  const files = succeed(copy, "git", ["ls-files", "-z", "--cached", "--others", "--exclude-standard"], {
    cwd: CHECKOUT,
  });
  for (const file of files.split("\0").filter((each) => each && fs.existsSync(path.join(CHECKOUT, each)))) {
    fs.cpSync(path.join(CHECKOUT, file), copy.path(file));
  }
  addTarballUrls(copy);
  for (const args of [["init"], ["add", "."], ["commit", "--no-gpg-sign", "-m", "All"]]) {
    succeed(copy, "git", ["-c", "user.name=test", "-c", "user.email=", ...args]);
  }
  return copy;
}

let managers: Project;
let registry: string;
let globalConfig: string;
/** Shared to save time: only the first test has to install and build in it. */
let clone: Project;

beforeAll(() => {
  managers = new Project({}, { linkModules: false });
  for (const file of ["package.json", "package-lock.json"]) {
    fs.cpSync(path.join(import.meta.dirname, "projects/install", file), managers.path(file));
  }
  addTarballUrls(managers);
  succeed(managers, "npm", ["ci", "--include=dev", "--ignore-scripts", "--prefer-offline", "--no-audit", "--no-fund"]);
  const setting = (name: string) => managers.exec("npm", ["config", "get", name]).stdout.trim();
  registry = setting("registry");
  globalConfig = setting("globalconfig");
  clone = cloneWorkingTree();
});

/** Sends each manager to npm's registry, and keeps pnpm's and Yarn's caches out of the home folder. */
function settingsOf(manager: Manager) {
  const cache = managers.path(`${manager}-cache`);
  const own = {
    "pnpm-10": { XDG_DATA_HOME: cache, XDG_CACHE_HOME: cache, XDG_STATE_HOME: cache },
    "yarn-1": { YARN_REGISTRY: registry, YARN_CACHE_FOLDER: cache, YARN_DISABLE_SELF_UPDATE_CHECK: "true" },
    "yarn-4": {
      YARN_NPM_REGISTRY_SERVER: registry,
      YARN_UNSAFE_HTTP_WHITELIST: new URL(registry).hostname,
      YARN_GLOBAL_FOLDER: cache,
      YARN_ENABLE_TELEMETRY: "false",
      // Beside a tsconfig.json, Yarn would ask a search service outside the registry for each package's types.
      YARN_TS_ENABLE_AUTO_TYPES: "false",
    },
  };
  return {
    // npm looks for its global settings beside Node, so another Node would lose them.
    npm_config_globalconfig: globalConfig,
    npm_config_prefer_offline: "true",
    npm_config_audit: "false",
    npm_config_update_notifier: "false",
    // Shared, so that ts-patch patches the compiler only once.
    TSP_CACHE_DIR: managers.path("ts-patch-cache"),
    ...own[manager as keyof typeof own],
  };
}

/** A folder with the README's files, and a shell whose PATH has that manager and that Node first. */
function newUser(manager: Manager, node: string) {
  const command = manager.split("-")[0];
  const bin = new Project({}, { linkModules: false });
  fs.symlinkSync(inject("nodes")[node], bin.path("node"));
  // Node comes with an npm, so users of pnpm and Yarn have one too.
  for (const name of command === "npm" ? [manager] : ["npm-11", manager]) {
    const programs: Record<string, string> = JSON.parse(managers.read(`node_modules/${name}/package.json`)).bin;
    for (const [program, file] of Object.entries(programs)) {
      const target = managers.path(`node_modules/${name}/${file}`);
      fs.chmodSync(target, 0o755);
      fs.symlinkSync(target, bin.path(program));
    }
  }
  const env = { ...ONLINE, ...settingsOf(manager), PATH: bin.root + path.delimiter + process.env.PATH };
  const project = new Project(
    { "package.json": { private: true }, "tsconfig.json": firstBlock("jsonc"), "app.ts": firstBlock("ts") },
    { linkModules: false },
  );
  const sh = (script: string) =>
    succeed(project, "sh", ["-ec", script.replaceAll("/path/to/ts-timed", clone.root)], { env });
  const steps = command === "npm" ? firstBlock("sh") : reword(firstBlock("sh"), `${command} add`);
  return { project, sh, steps, command };
}

function expectTable(output: string) {
  expect(output).toMatch(/^function +calls +errors/m);
  expect(output).toMatch(/^rank +1 +0 .* app\.ts:\d+$/m);
  expect(output).toMatch(/^load +1 +0 .* app\.ts:\d+$/m);
}

// npm 12 is first, so that the strictest manager builds the clone. It does not run on Node 20.
test.each<[Manager, string]>([
  ["npm-12", "24"],
  ["npm-11", "26"],
  ["npm-10", "20"],
  ["pnpm-10", "20"],
  ["yarn-1", "20"],
  ["yarn-4", "22"],
])("the steps work with %s on Node %s", (manager, node) => {
  const { project, sh, steps, command } = newUser(manager, node);
  if (manager === "yarn-4") project.write({ ".yarnrc.yml": "nodeLinker: node-modules\n" });
  sh(steps);
  expectTable(sh(manager === "npm-12" ? buildAndRun() : quickly(buildAndRun())));
  expect(sh(fromReadme(/^(npx timed run .+)/m))).toMatch(/^rank +1 .* app\.ts:\d+$/m);

  const { dependencies } = JSON.parse(project.read("package.json"));
  expect(dependencies["ts-timed"]).not.toContain(path.basename(clone.root));
  fs.rmSync(project.path("node_modules"), { recursive: true });
  sh(`${command} install && node -e 'require("ts-timed")'`);
});

test("the steps work with Yarn's Plug'n'Play", () => {
  const { project, sh, steps } = newUser("yarn-4", "20");
  sh(steps);
  expect(project.exists(".pnp.cjs")).toBe(true);
  expectTable(sh(reword(reword(quickly(buildAndRun()), "yarn run"), "yarn node")));
});

test("Yarn 1 installs a changed clone of the same version, and not the build in its cache", () => {
  const { project, sh, steps } = newUser("yarn-1", "20");
  const [addPackage] = steps.split("\n");
  sh(addPackage);
  clone.write({ "docs/new.md": "New" });
  sh(addPackage);
  expect(project.exists("node_modules/ts-timed/docs/new.md")).toBe(true);
});

test("a git URL works with npm 10", () => {
  const { sh } = newUser("npm-10", "22");
  sh("npm install git+file:///path/to/ts-timed");
  expect(sh("npx timed run app.ts")).toMatch(/^rank +1 .* app\.ts:\d+$/m);
});
