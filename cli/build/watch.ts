// `timed build --watch`. The real tsc watches, and the files that it writes are timed before its next message is shown.
// Until then a changed file holds plain output, so a tool that restarts on each write may restart twice.
import { Failure, say } from "../failure.ts";
import type { Compiler } from "../typescript/compiler.ts";
import type { Request } from "./arguments.ts";
import { openBuildInfos } from "./build-info.ts";
import { type Build, loadBuild } from "./projects.ts";
import { runTsc } from "./run-tsc.ts";
import { isScript, timingOf } from "./timing.ts";

/** tsc knows nothing of plugin options, and would not emit again when they change. */
function setUpOf({ projects, followsReferences }: Build): string {
  const each = projects.map((one) => [one.file, one.recipe, one.emitsScripts, one.config.buildInfoFile]);
  return JSON.stringify([followsReferences, each]);
}

/** A mistake in a tsconfig is printed, and the last good settings hold until it is mended. */
function reload(compiler: Compiler, request: Request): Build | undefined {
  compiler.release();
  try {
    return loadBuild(compiler, request);
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
    say(error.message);
    return undefined;
  }
}

/** Gives the exit status of tsc if it ends, and the new build if the set-up changes. */
async function watchWith(
  compiler: Compiler,
  request: Request,
  first: Build,
  stop: AbortSignal,
): Promise<number | Build> {
  const buildInfos = openBuildInfos(first.projects);
  const outdated = new AbortController();
  const waiting = new Set<string>();
  let hasNewScripts = false;
  let hasWarned = false;
  let build = first;

  function timeWaiting(): void {
    const areClean = build.projects.map((project) => timingOf(compiler, project).replace(waiting, buildInfos));
    // tsc clears the screen for each build, so a bad tag is tried and printed again until it is mended.
    if (!areClean.includes(false)) waiting.clear();
    hasNewScripts = false;
  }

  function catchUp(): void {
    const latest = reload(compiler, request);
    build = latest ?? build;
    if (setUpOf(build) !== setUpOf(first)) outdated.abort();
    else if (latest && hasNewScripts) timeWaiting();
    if (outdated.signal.aborted || [...waiting].some(isScript)) return;
    for (const buildInfo of buildInfos.values()) if (buildInfo.isRewritten()) buildInfo.mark();
  }

  function listen(text: string, emitted: string[]): void {
    for (const file of emitted) waiting.add(file);
    hasNewScripts ||= emitted.some(isScript);
    // tsc ends each build with a message. Its words depend on the locale, so any line but a file's name counts.
    if (/^(?!TSFILE:).*\S/m.test(text)) catchUp();
    if (outdated.signal.aborted) return;
    process.stdout.write(text);
    // Only now, since tsc begins by clearing the screen.
    if (!hasWarned) for (const project of build.projects) timingOf(compiler, project).warn();
    hasWarned = true;
  }

  try {
    const status = await runTsc(compiler.tsc, request, first, AbortSignal.any([stop, outdated.signal]), listen);
    return outdated.signal.aborted && !stop.aborted ? build : (status ?? 1);
  } finally {
    for (const buildInfo of buildInfos.values()) buildInfo.close();
  }
}

export async function watch(compiler: Compiler, request: Request, stop: AbortSignal): Promise<number> {
  let next: number | Build = loadBuild(compiler, request);
  while (typeof next !== "number") next = await watchWith(compiler, request, next, stop);
  return next;
}
