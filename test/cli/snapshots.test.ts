import fs from "node:fs";
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { expect, test } from "vitest";
import { Failure } from "../../cli/failure.ts";
import { parseSnapshot } from "../../cli/snapshots/parse.ts";
import { build } from "../support/front-ends.ts";
import { Project } from "../support/project.ts";
import { snapshotOf } from "./programs.ts";

const SOURCE = `/** @timed name="größe 日本" */ function f(i) { globalThis.spend?.(i + 1); } f(0); f(1);`;
const snapshot = snapshotOf(SOURCE);
const [row] = snapshot.functions;
const text = JSON.stringify(snapshot);
const pretty = `${JSON.stringify(snapshot, null, 2)}\n`.replaceAll("\n", "\r\n");
const project = new Project();

test.each(
  Object.entries({
    "a byte-order mark": `\ufeff${text}`,
    "pretty-printed with CRLF": pretty,
    "UTF-16, as PowerShell redirects": Buffer.from(`\ufeff${pretty}`, "utf16le"),
    "big-endian UTF-16": Buffer.from(`\ufeff${text}`, "utf16le").swap16(),
  }),
)("reads the same when saved as %s", (_, content) => {
  project.write({ "saved.json": content });
  expect(JSON.parse(project.timed(["report", "saved.json", "--format", "json"]).stdout)).toEqual(snapshot);
});

function expectRefusal(file: string, cause: string) {
  project.write({ "good.json": text, "old.html": "old" });
  for (const args of [
    ["report", "good.json", file, "--out", "old.html"],
    ["compare", "good.json", file],
  ]) {
    const { status, stdout, stderr } = project.timed(args);
    expect({ status, stdout }).toEqual({ status: 2, stdout: "" });
    expect(stderr).toMatch(new RegExp(`^timed: ${file}: .*\n$`));
    expect(stderr).toContain(cause);
  }
  expect(project.read("old.html")).toBe("old");
}

test.each([
  ["is empty", " \n"],
  ["cut off", Buffer.from(text).subarray(0, Buffer.from(text).indexOf("日") + 1)],
  ["after property value at line 10, column 7", pretty.replace('"by": null,', '"by": null')],
  ["more follows the JSON, at line 2, column 1", `${text}\n${text}\n`],
  ["not a ts-timed snapshot", '{"name":"a-package"}'],
  ['it begins with "<!doctype', "<!doctype html>"],
  ["format 2 is newer", '{"format":2}'],
  ["save it as UTF-8", Buffer.from(text, "latin1")],
  ["is a whole snapshot, save it as UTF-8", Buffer.from(text, "utf16le")],
  ["gzip", gzipSync(text)],
  ['functions[0] ("größe 日本"): calls must be a whole number from 0 up, but is "2"', text.replace(":2,", ':"2",')],
])("refuses a file: %s", (cause, content) => {
  project.write({ "bad.json": content });
  expectRefusal("bad.json", cause);
});

test("refuses a missing file, and a folder with no snapshot", () => {
  expectRefusal("missing.json", "no such file");
  project.write({ "folder/notes.txt": "" });
  expectRefusal("folder", "no .json file");
});

test("tells the runtime's streams from its snapshots", () => {
  const program = build("text", SOURCE);
  program.node(["main.mjs"], { env: { TIMED: `ndjson:${project.path("calls")},trace:${project.path("trace")}` } });
  expectRefusal("calls", "a stream of single calls");
  expectRefusal("trace", "TIMED=json:PATH");
});

test("refuses a file over the size limit, and a stream that never ends", () => {
  project.write({ "large.json": "" });
  fs.truncateSync(project.path("large.json"), 200e6 + 1);
  expectRefusal("large.json", "limit of 200 MB");
  if (fs.existsSync("/dev/zero")) expectRefusal("/dev/zero", "limit of 200 MB");
});

test("refuses more rows than it can hold", () => {
  const functions = Array.from({ length: 500_001 }, (_, line) => ({ ...row, name: "f", line, histogram: [] }));
  project.write({ "many.json": JSON.stringify({ format: 1, functions }) });
  const stderr = expect.stringMatching(/^timed: many.json: .*limit of 500000 rows/);
  expect(project.timed(["report", "many.json"])).toMatchObject({ status: 2, stderr });
});

test("knows a snapshot that is cut off anywhere", () => {
  for (const whole of [text, pretty.trim()]) {
    for (let end = 1; end < whole.length; end++) expect(() => parseSnapshot(whole.slice(0, end))).toThrow(/^cut off/);
  }
});

const [[first], [second]] = row.histogram;

test.each([
  [{ histogram: {} }, "histogram must be a list"],
  [{ histogram: [null] }, "histogram[0] must be a bucket"],
  [{ histogram: [[1e9, 1]] }, "histogram[0] must be a bucket"],
  [{ histogram: [[first, -1]] }, "histogram[0] must be a bucket"],
  [{ histogram: [[first + 0.5, 1]] }, "histogram[0] must be a bucket"],
  [{ histogram: row.histogram.toReversed() }, `bucket ${first} follows bucket ${second}`],
  [{ histogram: [[first, 3]] }, "holds 3 calls, but calls is 2"],
  [{ histogram: [[second + 9, 1]] }, "not between minMs and maxMs"],
  [{ totalMs: -1 }, "totalMs must be a time"],
  [{ selfMs: undefined }, "selfMs is missing"],
  [{ minMs: 9 }, "minMs is above maxMs"],
  [{ errors: 3 }, "errors is 3"],
  [{ unit: "constructor" }, "unit must be"],
  [{ labels: { team: 1 } }, "labels must be"],
  [{ labels: ["a"] }, "labels must be"],
  [{ labels: { constructor: 1 } }, "labels must be"],
  [{ by: {} }, "by must be"],
  [{ notes: ["<b>"] }, "notes[0] must be a word"],
])("refuses a row with %j", (damage, cause) => {
  expect(() => parseSnapshot(JSON.stringify({ format: 1, functions: [{ ...row, ...damage }] }))).toThrow(cause);
});

test("keeps fields and notes that a later release may add", () => {
  const later = { ...row, cpuMs: 1, notes: ["new-note"] };
  expect(parseSnapshot(JSON.stringify({ format: 1, host: "a", functions: [later] })).functions).toEqual([later]);
});

test("any value in any field gives a row or a clear error", () => {
  const property = fc.property(fc.constantFrom(...Object.keys(row)), fc.jsonValue(), (field, value) => {
    try {
      return (
        parseSnapshot(JSON.stringify({ format: 1, functions: [{ ...row, [field]: value }] })).functions.length === 1
      );
    } catch (error) {
      return error instanceof Failure && error.message.startsWith("functions[0]");
    }
  });
  fc.assert(property, { seed: 1, numRuns: 2000 });
});
