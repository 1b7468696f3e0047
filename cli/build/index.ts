// `timed build`. The project's own tsc does the whole build, so its errors, status and declarations are the real ones.
// Then each JavaScript file that it wrote is emitted again, if there is something in it to time.
import path from "node:path";
import { setImmediate } from "node:timers/promises";
import { findTypeScript } from "../../transformer/hosts/find.ts";
import { HelpAsked } from "../arguments.ts";
import { Failure } from "../failure.ts";
import type { Compiler } from "../typescript/compiler.ts";
import { loadCompiler } from "../typescript/load.ts";
import { asksForHelp, HELP, projectArgument, type Request, readRequest } from "./arguments.ts";
import { openBuildInfos } from "./build-info.ts";
import { findConfig, loadBuild } from "./projects.ts";
import { askTsc, runTsc } from "./run-tsc.ts";
import { timingOf } from "./timing.ts";
import { watch } from "./watch.ts";

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

async function buildOnce(compiler: Compiler, request: Request, stop: AbortSignal): Promise<number> {
  const build = loadBuild(compiler, request);
  const timings = build.projects.map((project) => timingOf(compiler, project));
  if (timings.map((timing) => timing.check()).includes(false)) return 1;
  const buildInfos = openBuildInfos(build.projects);
  try {
    const emitted = new Set<string>();
    const status = await runTsc(compiler.tsc, request, build, stop, (text, files) => {
      process.stdout.write(text);
      for (const file of files) emitted.add(file);
    });
    if (status === undefined) return 1;
    const areClean = timings.map((timing) => timing.replace(emitted, buildInfos));
    for (const buildInfo of buildInfos.values()) buildInfo.mark();
    return status || (areClean.includes(false) ? 1 : 0);
  } finally {
    for (const buildInfo of buildInfos.values()) buildInfo.close();
  }
}

/** A signal stops the compiler at once, and this process when `work` has cleared up. */
async function untilSignal(work: (stop: AbortSignal) => Promise<number>): Promise<number> {
  const stopper = new AbortController();
  const onSignal = (signal: NodeJS.Signals): void => stopper.abort(signal);
  for (const signal of SIGNALS) process.on(signal, onSignal);
  try {
    return await work(stopper.signal);
  } finally {
    // A waiting signal is only certain to be read in a whole turn of the event loop.
    await setImmediate();
    await setImmediate();
    for (const signal of SIGNALS) process.off(signal, onSignal);
    if (stopper.signal.aborted) process.kill(process.pid, stopper.signal.reason);
  }
}

export async function build(args: string[]): Promise<number> {
  if (asksForHelp(args)) throw new HelpAsked(HELP);
  const project = projectArgument(args);
  const folder = project ? path.dirname(findConfig(project)) : process.cwd();
  const installed = findTypeScript(folder);
  if (!installed)
    throw new Failure(`TypeScript is not installed in ${folder}; run \`npm install --save-dev typescript\``);
  if (installed.problem)
    throw new Failure(`TypeScript ${installed.version} ${installed.problem}; install 5, 6, or 7.1 or later`);
  const compiler = await loadCompiler(installed);
  return untilSignal(async (stop) => {
    try {
      const request = readRequest(compiler, args);
      if (!request.compiles) return (await askTsc(compiler.tsc, args, stop)) ?? 1;
      return await (request.options.watch ? watch : buildOnce)(compiler, request, stop);
    } finally {
      compiler.release();
    }
  });
}
