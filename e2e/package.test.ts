// The package as users get it.
import path from "node:path";
import { beforeAll, expect, inject, test } from "vitest";
import manifest from "../package.json" with { type: "json" };
import { CHECKOUT, ONLINE, Project } from "../test/support/project.ts";

const ENTRIES = Object.keys(manifest.exports)
  .filter((entry) => entry !== "./package.json")
  .map((entry) => `ts-timed${entry.slice(1)}`);
const tool = (name: string) => path.join(CHECKOUT, "node_modules", name);

function succeed(project: Project, command: string, args: string[]) {
  const { status, stdout, stderr } = project.exec(command, args, {
    env: command === "npm" ? ONLINE : {},
    timeout: 600_000,
  });
  expect(status, stdout + stderr).toBe(0);
  return stdout;
}

function install(spec: string) {
  const project = new Project({ "package.json": { private: true } }, { linkModules: false });
  succeed(project, "npm", ["install", "--prefer-offline", "--no-audit", "--no-fund", spec]);
  return project;
}

const tarball = inject("tarball");
let app: Project;

beforeAll(() => {
  app = install(tarball);
});

test("it brings no TypeScript and no Babel compiler", () => {
  expect(["ts-timed", "typescript", "@babel/core"].filter((name) => app.exists(`node_modules/${name}`))).toEqual([
    "ts-timed",
  ]);
});

test("its peers are optional, and take any version, also a prerelease", () => {
  const project = new Project({ "package.json": { private: true } }, { linkModules: false });
  const peers = Object.keys(manifest.peerDependencies);
  expect(peers.filter((name) => app.exists(`node_modules/${name}`))).toEqual([]);
  for (const name of peers) project.write({ [`${name}/package.json`]: { name, version: "0.0.1-dev.1" } });
  const folders = peers.map((name) => `./${name}`);
  succeed(project, "npm", ["install", "--prefer-offline", "--no-audit", "--strict-peer-deps", tarball, ...folders]);
  succeed(project, "npm", ["ls", "--all"]);
});

test.each(ENTRIES)("%s gives the same by import and by require", (entry) => {
  const names = (load: string) =>
    succeed(app, process.execPath, [
      "-e",
      `Promise.resolve(${load}("${entry}")).then((all) => console.log(Object.keys(all).sort()))`,
    ]);
  expect(names("require")).toBe(names("import"));
});

test("publint and are-the-types-wrong find nothing", () => {
  succeed(app, tool(".bin/publint"), ["run", tarball, "--strict"]);
  succeed(app, tool(".bin/attw"), [tarball]);
});

test.each([
  ["nodenext", "nodenext"],
  ["preserve", "bundler"],
])("its types hold under module %s, with no other package", (module, moduleResolution) => {
  const code = `${ENTRIES.map((entry) => `import "${entry}";`).join("")}
    import { addSink, measure, snapshot } from "ts-timed";
    addSink({ end: async (call) => void call.ms.toFixed() });
    export const calls: number = snapshot().functions[0].calls + measure(() => 1).result;
    // @ts-expect-error
    snapshot().functions[0].selfMs.toFixed();`;
  app.write({
    "a.mts": code,
    "b.cts": code,
    "tsconfig.json": { compilerOptions: { module, moduleResolution, noEmit: true, skipDefaultLibCheck: true } },
  });
  succeed(app, process.execPath, [tool("typescript/lib/tsc.js")]);
});
