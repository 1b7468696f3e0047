// The files of the output words: where each one goes, and how a snapshot is saved there.
import { RELEASE } from "../../model/release.ts";
import type { Snapshot } from "../../model/types.ts";
import { now } from "../../platform/clock.ts";
import { isDevice, saveFile } from "../../platform/files.ts";
import { threadName } from "../../platform/host.ts";
import { builtin, env, node } from "../../platform/node.ts";
import { shared } from "../../platform/shared.ts";
import { describeError, warn } from "../../platform/warn.ts";
import { refuse } from "./system.browser.ts";

/** What `%p` stands for. Test runners give one thread many globals in turn, and each gets an id of its own. */
const writer = shared<{ id?: string }>("writer", {});

function setEnv(process: NodeJS.Process, name: string, value: string): void {
  try {
    process.env[name] = value;
  } catch {
    // Deno without --allow-env.
  }
}

/**
 * Gives whether this runtime may write `path`. A child process inherits `TIMED`, and another release in this process
 * reads it too. So `TIMED_CLAIMED` lists the files that are taken: each line is a writer, a space and a path.
 */
function claim(path: string, process: NodeJS.Process): boolean {
  const claims = env("TIMED_CLAIMED")?.split("\n") ?? [];
  const mine = `${process.pid}@${RELEASE} ${path}`;
  if (claims.includes(mine)) return true;
  if (claims.some((each) => each.slice(each.indexOf(" ") + 1) === path)) return false;
  setEnv(process, "TIMED_CLAIMED", [...claims, mine].join("\n"));
  return true;
}

/**
 * The folder from which the paths in `TIMED` count: that of the first process that had this list. A child inherits the
 * list, and may be started in another folder. `TIMED_FOLDER` holds the list, a line break and the folder.
 */
function folderOfList(process: NodeJS.Process): string {
  const list = env("TIMED")?.trim();
  const noted = env("TIMED_FOLDER");
  if (list && noted?.startsWith(`${list}\n`)) return noted.slice(list.length + 1);
  if (list) setEnv(process, "TIMED_FOLDER", `${list}\n${process.cwd()}`);
  return "";
}

/** Gives the absolute path, so that a later `chdir` does not move the file, and keeps workers off each other's files. */
export function resolveOutputPath(given: string): string {
  const process = node ?? refuse();
  const { extname, isAbsolute } = builtin("path");
  const resolve = (path: string): string =>
    builtin("path").resolve(isAbsolute(path) ? "" : folderOfList(process), path);
  // The clock reading tells apart processes with one pid, as in containers that share a volume.
  const moment = (): string => Math.round((builtin("perf_hooks").performance.timeOrigin + now()) * 1e4).toString(36);
  writer.id ??= `${process.pid}-${builtin("worker_threads").threadId}-${moment()}`;
  if (given.includes("%p")) return resolve(given.replaceAll("%p", writer.id));
  if (isDevice(given) || (!threadName() && claim(resolve(given), process))) return resolve(given);
  const extension = extname(given);
  return resolve(`${given.slice(0, given.length - extension.length)}.${writer.id}${extension}`);
}

export function warnUnwritable(path: string, error: unknown): void {
  warn(`cannot write ${path}: ${describeError(error)}`, path);
}

export function saveSnapshot(path: string, saved: Snapshot): void {
  try {
    saveFile(path, [`${JSON.stringify(saved)}\n`]);
  } catch (error) {
    warnUnwritable(path, error);
  }
}
