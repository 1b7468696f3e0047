import { spawnSync } from "node:child_process";
import path from "node:path";
import { Failure } from "../failure.ts";
import type { Compiler } from "./compiler.ts";
import type { Project } from "./projects.ts";

const EMITTED = /^TSFILE: +(.*)\r?\n/gm;

function argumentsFor(projects: Project[]): string[] {
  const [{ file, config }] = projects;
  // tsc writes to a pipe here, so it cannot see the terminal for itself.
  const isPretty = config.options.pretty === undefined && process.stdout.isTTY && !process.env.NO_COLOR;
  const common = [file, "--listEmittedFiles", ...(isPretty ? ["--pretty"] : [])];
  if (config.references.length === 0) return ["-p", ...common];
  // With no state file, `tsc -b` goes by dates, and would take the output of a plain build as up to date.
  const goesByDates = projects.some((project) => project.emitsScripts && !project.config.buildInfoFile);
  return ["-b", ...common, ...(goesByDates ? ["--force"] : [])];
}

/** Runs the real tsc and passes on what it prints. `emitted` has the absolute path of each file that it wrote. */
export function runTsc(compiler: Compiler, projects: Project[]): { status: number; emitted: Set<string> } {
  const run = spawnSync(process.execPath, [compiler.tsc, ...argumentsFor(projects)], {
    stdio: ["ignore", "pipe", "inherit"],
    // TypeScript 7 takes its folder from PWD, which may lead through a link that our paths do not.
    env: { ...process.env, PWD: process.cwd() },
    encoding: "utf8",
    maxBuffer: Number.POSITIVE_INFINITY,
  });
  if (run.error) throw new Failure(`cannot run ${compiler.tsc}: ${run.error.message}`);
  process.stdout.write(projects[0].config.options.listEmittedFiles ? run.stdout : run.stdout.replace(EMITTED, ""));
  if (run.status === null) throw new Failure(`tsc was stopped by ${run.signal}`);
  const emitted = new Set([...run.stdout.matchAll(EMITTED)].map(([, file]) => path.resolve(file)));
  return { status: run.status, emitted };
}
