// The programs in fixtures/cases, and what each must do. Their README explains the headers.
import fs from "node:fs";
import path from "node:path";
import { expect } from "vitest";
import type { Row } from "../../runtime/types.ts";
import { CHECKOUT, type Project } from "./project.ts";

const FOLDER = path.join(CHECKOUT, "fixtures/cases");

export const caseSources = Object.fromEntries(
  fs
    .readdirSync(FOLDER, { recursive: true, encoding: "utf8" })
    .filter((file) => /\.[cm][jt]s$/.test(file))
    .map((file) => [file.replaceAll("\\", "/"), fs.readFileSync(path.join(FOLDER, file), "utf8")]),
);

export function header(file: string, key: string) {
  return new RegExp(`// ${key}: (.*)`).exec(caseSources[file])?.[1].trim();
}

export function skips(file: string, way: string) {
  return header(file, "skip")?.split(", ").includes(way);
}

export const casePrograms = Object.keys(caseSources).filter((file) => header(file, "expect"));

function expectRecorded(file: string, rows: Row[]) {
  for (const [name, expected] of Object.entries(JSON.parse(header(file, "expect") ?? ""))) {
    const row: Record<string, unknown> = { calls: 0, ...rows.find((each) => each.name === name) };
    for (const [field, want] of Object.entries(
      typeof expected === "number" ? { calls: expected } : (expected as object),
    )) {
      if (!Array.isArray(want)) expect(row[field], `${name}.${field}`).toBe(want);
      else {
        expect(row[field], `${name}.${field}`).toBeGreaterThanOrEqual(want[0]);
        expect(row[field], `${name}.${field}`).toBeLessThanOrEqual(want[1] ?? Infinity);
      }
    }
  }
}

/** Runs a case from the project's `plain` and `timed` folders. */
export function expectSameBehaviour(project: Project, file: string) {
  const timings = `${file.replaceAll("/", "-")}.json`;
  const start = (folder: string) =>
    project.node(["--enable-source-maps", `${folder}/${file.replace(/ts$/, "js")}`], {
      env: { TIMED: `json:${timings}` },
    });
  const plain = start("plain");
  const timed = start("timed");
  expect({ stdout: timed.stdout, status: timed.status }, timed.stderr).toEqual({
    stdout: plain.stdout,
    status: plain.status,
  });
  const stderr = header(file, "stderr");
  if (stderr) expect(timed.stderr).toContain(stderr);
  else expect(plain.status, plain.stderr).toBe(0);
  expectRecorded(file, project.rows(timings));
}
