// Paths that name something other than a file of the runtime's own.
import fs from "node:fs";
import { describe, expect, test } from "vitest";
import { build } from "../../support/front-ends.ts";
import { start } from "../../support/programs.ts";

const WORK = "/** @timed */ function work() {}\n";

describe.runIf(process.platform === "linux")("a log that is open for appending keeps its lines", () => {
  const project = build("text", `${WORK} work();`);
  fs.symlinkSync("/dev/stdout", project.path("to-stdout"));
  fs.symlinkSync("/dev/fd/3", project.path("to-three"));
  fs.symlinkSync("/dev/fd", project.path("open-files"));

  test.each([
    ["json:/dev/fd/1", ">> log"],
    ["ndjson:/dev/fd/1", ">> log"],
    ["trace:/proc/self/fd/1", ">> log"],
    ["json:/dev/stderr", "2>> log"],
    ["json:/dev/fd/3", "3>> log"],
    ["json:to-stdout", ">> log"],
    ["json:to-three", "3>> log"],
    ["ndjson:open-files/3", "3>> log"],
    ["json:log", ">> log"],
    ["ndjson:/proc/$$/fd/9", "9>&-"],
  ])("%s with %s", (word, redirection) => {
    project.write({ log: "earlier\n" });
    const command = `exec 9>> log; (TIMED=${word} "$0" main.mjs ${redirection}); echo later >&9`;
    expect(project.exec("sh", ["-c", command, process.execPath])).toMatchObject({ status: 0, stderr: "" });
    expect(project.read("log")).toMatch(/^earlier\n.*"name":"work".*\nlater\n$/s);
  });

  test("/dev/stdin gives a warning, and the input stays", () => {
    project.write({ log: "earlier\n" });
    const { stderr } = project.exec("sh", ["-c", 'TIMED=json:/dev/stdin "$0" main.mjs < log', process.execPath]);
    expect(stderr).toContain("cannot write /dev/stdin");
    expect(project.read("log")).toBe("earlier\n");
  });
});

test("a reader that pauses gets every record", async () => {
  // The reader goes on only after the writer has found the pipe full many times over.
  const program = {
    "main.mjs": `import fs from "node:fs"; process.stdout; const { wait } = Atomics; let waits = 0;
      Atomics.wait = (cell, index, value) => { if (++waits === 20_000) fs.writeSync(2, "full"); return wait(cell, index, value, 0); };
      await import("./app.mjs");`,
    "app.mjs": `${WORK} for (let i = 0; i < 5000; i++) work();`,
  };
  const { child, ended } = start(program, { timed: "ndjson:/dev/stdout" });
  child.stdout.pause();
  child.stderr.once("data", () => child.stdout.resume());
  const { stdout, stderr } = await ended;
  expect(stderr).toBe("full");
  expect(stdout.match(/^\{.*\}$/gm)).toHaveLength(5000);
});
