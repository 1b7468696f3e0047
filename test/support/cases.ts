// The programs in fixtures/cases, and what each must do. Their README explains the headers.
import fs from "node:fs";
import path from "node:path";
import { expect } from "vitest";
import { CHECKOUT, type Project } from "./project.ts";
import { namedByPath } from "./trees.ts";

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
  const skipped = header(file, "skip")?.split(", ");
  return skipped?.includes(way) || skipped?.includes(way.split("-")[0]);
}

export const casePrograms = Object.keys(caseSources).filter((file) => header(file, "expect"));

export function expectRecorded(wanted: string, rows: { name: string }[]) {
  for (const [name, expected] of Object.entries(JSON.parse(wanted))) {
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
export function expectSameBehaviour(project: Project, file: string, belowEs2020 = false) {
  const timings = `${file.replaceAll("/", "-")}.json`;
  const tree = header(file, "tree");
  const start = (folder: string) =>
    project.node(["--enable-source-maps", `${folder}/${file.replace(/ts$/, "js")}`], {
      env: { TIMED: `json:${timings}${tree ? ",tree" : ""}` },
    });
  const plain = start("plain");
  const timed = start("timed");
  // A known limit: V8 prints an optional chain that has been compiled to a conditional as three values.
  const stdout = belowEs2020 ? timed.stdout.replace(/(\(intermediate value\)){3}/g, "$1") : timed.stdout;
  expect({ stdout, status: timed.status }, timed.stderr).toEqual({
    stdout: plain.stdout,
    status: plain.status,
  });
  const stderr = header(file, "stderr");
  if (stderr) expect(timed.stderr).toContain(stderr);
  else expect(plain.status, plain.stderr).toBe(0);
  expectRecorded(header(file, "expect") ?? "", project.rows(timings));
  const markOf = (line: number) => /\/\/ (#\w+)$/.exec(caseSources[file].split("\n")[line - 1])?.[1];
  const lines = project
    .rows(timings)
    .flatMap((row) => (row.lines ?? []).map((entry) => ({ ...entry, name: `${row.name} ${markOf(entry.line)}` })));
  expectRecorded(header(file, "lines") ?? "{}", lines);
  if (tree) expectRecorded(tree, namedByPath(JSON.parse(project.read(timings)).tree));
}
