import { threadName } from "../host.ts";
import { builtin, env } from "../node.ts";
import { now, registry } from "../registry.ts";
import { describeError, warn } from "../warn.ts";

/** A child process inherits `TIMED`. It also inherits this list of the files that its ancestors write, and keeps off them. */
function claim(path: string, process: NodeJS.Process): boolean {
  const claims = env("TIMED_CLAIMED")?.split("\n") ?? [];
  const mine = `${process.pid} ${path}`;
  if (claims.includes(mine)) return true;
  if (claims.some((each) => each.slice(each.indexOf(" ") + 1) === path)) return false;
  try {
    process.env.TIMED_CLAIMED = [...claims, mine].join("\n");
  } catch {
    // Deno without --allow-env.
  }
  return true;
}

/** Gives the absolute path, so that a later `chdir` does not move the file, and keeps workers off each other's files. */
export function resolveOutputPath(given: string, process: NodeJS.Process): string {
  const { extname, resolve } = builtin("path");
  // The clock reading tells apart processes with one pid, as in containers that share a volume.
  const moment = (): string => Math.round((builtin("perf_hooks").performance.timeOrigin + now()) * 1000).toString(36);
  registry.pathId ??= `${process.pid}-${builtin("worker_threads").threadId}-${moment()}`;
  const id = registry.pathId;
  if (given.includes("%p")) return resolve(given.replaceAll("%p", id));
  if (isDevice(given) || (!threadName() && claim(resolve(given), process))) return resolve(given);
  const extension = extname(given);
  return resolve(`${given.slice(0, given.length - extension.length)}.${id}${extension}`);
}

/** Such as a pipe or `/dev/stdout`: written as it comes, and never replaced, renamed or emptied. */
export function isDevice(path: string): boolean {
  try {
    const stats = builtin("fs").statSync(path);
    return standardFd(path) !== undefined || !(stats.isFile() || stats.isDirectory());
  } catch {
    return false;
  }
}

function standardFd(path: string): number | undefined {
  return path === "/dev/stdout" ? 1 : path === "/dev/stderr" ? 2 : undefined;
}

/** Makes none at the top of a drive, where a missing folder is more often a typing error or an absent volume. */
function makeFolders(folder: string): void {
  const { dirname } = builtin("path");
  const parent = dirname(folder);
  if (parent === dirname(parent) || builtin("fs").existsSync(folder)) return;
  makeFolders(parent);
  try {
    builtin("fs").mkdirSync(folder);
  } catch {
    // Another process has just made it, or opening the file will give the better error.
  }
}

/** Opens a file afresh. */
export function openForWriting(path: string): { fd: number; close(): void } {
  const shared = standardFd(path);
  if (shared !== undefined) return { fd: shared, close() {} };
  const fs = builtin("fs");
  makeFolders(builtin("path").dirname(path));
  const fd = fs.openSync(path, "w");
  return { fd, close: () => fs.closeSync(fd) };
}

export function warnUnwritable(path: string, error: unknown): void {
  warn(`cannot write ${path}: ${describeError(error)}`, path);
}
