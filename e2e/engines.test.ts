import { beforeAll, describe, expect, test } from "vitest";
import { casePrograms, caseSources, expectRecorded, header } from "../test/support/cases.ts";
import { frontEnds } from "../test/support/front-ends.ts";
import { callsOf, type Project } from "../test/support/project.ts";
import { namedByPath } from "../test/support/trees.ts";
import { installProject } from "./support/install.ts";

let project: Project;
beforeAll(() => {
  project = installProject("engines");
  expect(project.node(["build.mjs"])).toMatchObject({ status: 0, stderr: "" });
});

function exec([engine, ...args]: string[], TIMED?: string) {
  const env = { TIMED, NO_COLOR: "1", DO_NOT_TRACK: "1", DENO_NO_UPDATE_CHECK: "1", DENO_DIR: project.path(".deno") };
  return project.exec(project.path(`node_modules/.bin/${engine}`), args, { env });
}

function run(command: string[], TIMED?: string) {
  const { status, stdout, stderr } = exec(command, TIMED);
  expect({ status, stdout }, stderr).toEqual({ status: 0, stdout: "55 3\n" });
  return stderr;
}

function expectDefaultOutput(stderr: string) {
  expect(stderr).toMatch(/^wait took .*\nfail took .* \(threw\)\n/);
  expect(stderr).toMatch(/^fib +177 +0 .* app\.ts:4$/m);
  expect(stderr).toMatch(/^fail +1 +1 .* app\.ts:14$/m);
}

describe.each([
  ["bun", "--no-install"],
  ["deno", "run", "--allow-env", "--allow-read", "--allow-write"],
])("%s", (...command) => {
  test("prints the first calls, and the table at exit", () => {
    expectDefaultOutput(run([...command, "timed.ts"]));
  });

  test("writes the files that TIMED names", () => {
    const [engine] = command;
    expect(run([...command, "timed.ts"], `json:${engine}.json,ndjson:${engine}.ndjson`)).toBe("");
    const rows = project.rows(`${engine}.json`);
    expect(callsOf(rows)).toEqual({ fib: 177, wait: 1, fail: 1 });
    expect(rows.find(({ name }) => name === "wait")?.selfMs).toBeNull();
    expect(project.read(`${engine}.ndjson`).trim().split("\n")).toHaveLength(179);
  });

  const treeCases = casePrograms.filter((file) => file.startsWith("tree-"));
  test.each(treeCases)("records the tree of %s", (file) => {
    project.write({ [file]: frontEnds.text(caseSources[file], project.path(file), {}) });
    const { status, stderr } = exec([...command, file], "tree,json:tree.json");
    expect(status, stderr).toBe(0);
    expectRecorded(header(file, "tree") ?? "", namedByPath(JSON.parse(project.read("tree.json")).tree));
  });
});

test.each(casePrograms.filter((file) => file.startsWith("promise-")))("Deno follows the promises of %s", (file) => {
  project.write({
    [`plain-${file}`]: caseSources[file],
    [file]: frontEnds.text(caseSources[file], project.path(file), {}),
  });
  const [plain, timed] = [`plain-${file}`, file].map((each) => exec(["deno", "run", "-A", each], "tree,json:t.json"));
  expect(timed).toEqual(plain);
  expectRecorded(header(file, "expect") ?? "", project.rows("t.json"));
  expectRecorded(header(file, "tree") ?? "{}", namedByPath(JSON.parse(project.read("t.json")).tree));
});

test("Bun follows a promise only with the option await, and the other row says so", () => {
  const source = `const sleep = () => new Promise((resolve) => setTimeout(resolve, 30));
    /** @timed await */ const followed = () => sleep().then(() => Promise.reject("no"));
    /** @timed */ const unfollowed = () => sleep();
    await followed().catch(console.log); await unfollowed();`;
  project.write({ "returns.mjs": frontEnds.text(source, project.path("returns.mjs"), {}) });
  expect(exec(["bun", "--no-install", "returns.mjs"], "json:returns.json")).toMatchObject({
    stdout: "no\n",
    stderr: "",
  });
  const [followed, unfollowed] = project.rows("returns.json");
  expect([followed.errors, followed.totalMs > 25, followed.notes]).toEqual([1, true, undefined]);
  expect(unfollowed.notes).toEqual(["returns-promise"]);
});

test("Deno needs no permission for the table", () => {
  expectDefaultOutput(run(["deno", "run", "--no-prompt", "timed.ts"]));
});

test("Bun runs the tagged source with a preloaded plugin", () => {
  expectDefaultOutput(run(["bun", "--no-install", "--preload", "./preload.mjs", "app.ts"]));
});
