import { beforeAll, describe, expect, test } from "vitest";
import { callsOf, type Project } from "../test/support/project.ts";
import { installProject } from "./support/install.ts";

let project: Project;
beforeAll(() => {
  project = installProject("engines");
  expect(project.node(["build.mjs"])).toMatchObject({ status: 0, stderr: "" });
});

function run([engine, ...args]: string[], TIMED?: string) {
  const env = { TIMED, NO_COLOR: "1", DO_NOT_TRACK: "1", DENO_NO_UPDATE_CHECK: "1", DENO_DIR: project.path(".deno") };
  const { status, stdout, stderr } = project.exec(project.path(`node_modules/.bin/${engine}`), args, { env });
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
});

test("Deno needs no permission for the table", () => {
  expectDefaultOutput(run(["deno", "run", "--no-prompt", "timed.ts"]));
});

test("Bun runs the tagged source with a preloaded plugin", () => {
  expectDefaultOutput(run(["bun", "--no-install", "--preload", "./preload.mjs", "app.ts"]));
});
