// `timed build`. The project's own tsc does the whole build, so its errors, status and declarations are the real ones.
// Then each JavaScript file that it wrote is emitted again, if there is something in it to time.
import fs from "node:fs";
import path from "node:path";
import { setImmediate } from "node:timers/promises";
import { TimedError } from "../../transformer/core/errors.ts";
import { HELP, readArguments } from "./arguments.ts";
import { openBuildInfo } from "./build-info.ts";
import { checkTags } from "./check-tags.ts";
import type { Compiler } from "./compiler.ts";
import { loadCompiler } from "./load-compiler.ts";
import { findConfig, loadProjects, type Project } from "./projects.ts";
import { runTsc } from "./run-tsc.ts";

const stemOf = (file: string): string => path.parse(file).name;

/** Gives the files that it replaced. */
function replaceOutputs({ config, settings }: Project, emitted: Set<string>): string[] {
  const scripts = [...emitted].filter((file) => /\.[cm]?jsx?$/.test(file));
  if (!settings.enabled || scripts.length === 0) return [];
  // An output is named after its source, which rules out most files in an incremental build.
  const stems = new Set(scripts.map(stemOf));
  const mayHaveBeenEmitted = (source: string): boolean => Boolean(config.options.outFile) || stems.has(stemOf(source));
  const outputs = [...config.emitTimed(settings, mayHaveBeenEmitted)].filter(([file]) => emitted.has(file));
  for (const [file, text] of outputs) fs.writeFileSync(file, text);
  return outputs.map(([file]) => file);
}

/** Prints the mistakes that `step` finds in each project's source, and tells whether there were none. */
function forEachProject(projects: Project[], step: (project: Project) => void): boolean {
  let isClean = true;
  for (const project of projects) {
    try {
      step(project);
    } catch (error) {
      if (!(error instanceof TimedError)) throw error;
      console.error(error.message);
      isClean = false;
    }
  }
  return isClean;
}

function buildWith(compiler: Compiler, configFile: string): number {
  const projects = loadProjects(compiler, configFile);
  if (!forEachProject(projects, checkTags)) return 1;
  const emitting = projects.filter(({ emitsScripts }) => emitsScripts);
  const buildInfos = new Map(emitting.map((project) => [project, openBuildInfo(project)]));
  try {
    const { status, emitted } = runTsc(compiler, projects);
    const isClean = forEachProject(emitting, (project) => {
      const timed = replaceOutputs(project, emitted);
      buildInfos.get(project)?.mark(emitted, timed);
      buildInfos.delete(project);
    });
    return status || (isClean ? 0 : 1);
  } finally {
    for (const unfinished of buildInfos.values()) unfinished?.discard();
  }
}

export async function build(args: string[]): Promise<number> {
  const { help, project } = readArguments(args);
  if (help) {
    console.log(HELP);
    return 0;
  }
  const configFile = findConfig(project);
  const compiler = await loadCompiler(configFile);
  // Ctrl-C stops the compiler at once, and this process when it has cleared up.
  process.once("SIGINT", () => process.kill(process.pid, "SIGINT"));
  try {
    return buildWith(compiler, configFile);
  } finally {
    // A waiting signal is only certain to be read in a whole turn of the event loop.
    await setImmediate();
    await setImmediate();
    compiler.close();
  }
}
