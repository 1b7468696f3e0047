import { once } from "node:events";
import fs from "node:fs";
import { expect, test } from "vitest";
import { Project } from "../support/project.ts";
import { SAMPLE } from "./programs.ts";

const project = new Project();

test("prints its version and help", () => {
  const { version } = JSON.parse(project.read("node_modules/ts-timed/package.json"));
  expect(project.timed(["--version"])).toMatchObject({ status: 0, stdout: `${version}\n` });
  expect(project.timed(["--help"])).toMatchObject({ status: 0, stdout: expect.stringContaining("timed compare BASE") });
  expect(project.timed(["report", "-h"])).toMatchObject({ status: 0, stdout: expect.stringContaining("--sort") });
  expect(project.timed(["help", "compare"])).toMatchObject({ status: 0, stdout: expect.stringContaining("--metric") });
});

test.each([
  [[], "Usage: timed"],
  [["reprot"], "did you mean `report`?"],
  [["report"], "name a snapshot"],
  [["report", SAMPLE, "--fromat", "csv"], "did you mean `--format`?"],
  [["report", SAMPLE, "--format", "xml"], 'table, json, markdown, csv or html, not "xml"'],
  [["report", SAMPLE, "--sort", "constructor"], "--sort takes total, self"],
  [["report", SAMPLE, "--out"], "--out needs a value"],
  [["report", SAMPLE, "--out", "--sort", "self"], "--out needs a value"],
  [["compare", SAMPLE], "takes BASE and HEAD"],
  [["compare", SAMPLE, SAMPLE, "--threshold", "0.2"], 'such as 20%, not "0.2"'],
  [["compare", SAMPLE, SAMPLE, "--threshold", "-5%"], 'not "-5%"'],
  [["compare", SAMPLE, SAMPLE, "--metric", "p42"], "--metric takes p50"],
])("bad usage %#: exit 2, and says what to write", (args, message) => {
  expect(project.timed(args)).toMatchObject({ status: 2, stdout: "", stderr: expect.stringContaining(message) });
});

test("a reader that leaves early is no error", async () => {
  const cli = project.path("node_modules/ts-timed/dist/cli.js");
  const child = project.spawn(process.execPath, [cli, "report", SAMPLE, "--format", "html"]);
  let stderr = "";
  child.stderr.on("data", (text) => {
    stderr += text;
  });
  child.stdout.destroy();
  const [status] = await once(child, "close");
  expect({ status, stderr }).toEqual({ status: 0, stderr: "" });
});

test.runIf(fs.existsSync("/dev/full"))("a full disk is an error", () => {
  const full = fs.openSync("/dev/full", "w");
  const { status, stderr } = project.timed(["report", SAMPLE], { stdio: ["ignore", full, "pipe"] });
  fs.closeSync(full);
  expect(status).toBe(2);
  expect(stderr).toMatch(/^timed: .*no space left.*\n$/);
});
