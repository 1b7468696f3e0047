import { spawn } from "node:child_process";
import { once } from "node:events";
import path from "node:path";
import { causeOf, Failure } from "../failure.ts";
import { type Request, withoutProject } from "./arguments.ts";
import type { Build } from "./projects.ts";

const EMITTED = /^TSFILE: +(.*)\r?\n/gm;
/** TypeScript 7's `tsc` is a script that starts the compiler, so both get a process group in which to be ended. */
const HAS_GROUPS = process.platform !== "win32";

/** Whole lines that tsc has printed, and the absolute path of each file that it says it wrote. */
type Listener = (text: string, emitted: string[]) => void;

function argumentsFor({ args, isBuildMode }: Request, { projects, followsReferences }: Build): string[] {
  const [{ file, config }] = projects;
  // tsc writes to a pipe here, so it cannot see the terminal for itself.
  const isPretty = config.options.pretty === undefined && process.stdout.isTTY && !process.env.NO_COLOR;
  // With no state file, `tsc -b` goes by dates, and would take the output of a plain build as up to date.
  // Plain tsc takes timed output as up to date too, so going back to plain output needs `tsc -b --force`.
  const goesByDates = followsReferences && projects.some((each) => each.emitsScripts && !each.config.buildInfoFile);
  return [
    ...(isBuildMode || !file ? args : [followsReferences ? "-b" : "-p", file, ...withoutProject(args)]),
    "--listEmittedFiles",
    ...(isPretty ? ["--pretty"] : []),
    ...(goesByDates ? ["--force"] : []),
  ];
}

/** Gives the exit status, or `undefined` when `stop` has ended it. Either way the process has gone. */
async function run(
  tsc: string,
  args: string[],
  stop: AbortSignal,
  listen: (lines: string) => void,
): Promise<number | undefined> {
  if (stop.aborted) return undefined;
  const child = spawn(process.execPath, [tsc, ...args], {
    stdio: ["ignore", "pipe", "inherit"],
    // TypeScript 7 takes its folder from PWD, which may lead through a link that our paths do not.
    env: { ...process.env, PWD: process.cwd() },
    detached: HAS_GROUPS,
  });
  const closed = once(child, "close").catch((error) => {
    throw new Failure(`cannot run ${tsc}: ${causeOf(error)}`);
  });
  function end(): void {
    if (child.pid && child.exitCode === null && child.signalCode === null) {
      process.kill(HAS_GROUPS ? -child.pid : child.pid, "SIGKILL");
    }
  }
  stop.addEventListener("abort", end);
  process.once("exit", end);
  try {
    let partial = "";
    for await (const chunk of child.stdout.setEncoding("utf8")) {
      const text = partial + chunk;
      partial = text.slice(text.lastIndexOf("\n") + 1);
      if (!stop.aborted) listen(text.slice(0, text.length - partial.length));
    }
    if (partial && !stop.aborted) listen(partial);
    const [status, signal] = await closed;
    if (stop.aborted) return undefined;
    if (status === null) throw new Failure(`tsc was stopped by ${signal}`);
    return status as number;
  } finally {
    end();
    await closed;
    stop.removeEventListener("abort", end);
    process.off("exit", end);
  }
}

/** Has the real tsc do a build. */
export function runTsc(
  tsc: string,
  request: Request,
  build: Build,
  stop: AbortSignal,
  listen: Listener,
): Promise<number | undefined> {
  const isListWanted = build.projects[0].config.options.listEmittedFiles;
  return run(tsc, argumentsFor(request, build), stop, (lines) => {
    const emitted = [...lines.matchAll(EMITTED)].map(([, file]) => path.resolve(file));
    listen(isListWanted ? lines : lines.replace(EMITTED, ""), emitted);
  });
}

/** For a command that compiles nothing. */
export function askTsc(tsc: string, args: string[], stop: AbortSignal): Promise<number | undefined> {
  return run(tsc, args, stop, (lines) => process.stdout.write(lines));
}
