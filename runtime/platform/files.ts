// Writes files, for the runtime and the command. Each function is synchronous, to work in an exit handler.
import type { Stats } from "node:fs";
import { builtin, capture, node } from "./node.ts";
import { shared } from "./shared.ts";

const fs = shared(
  "fs",
  capture(builtin("fs"), [
    ...(["openSync", "writeSync", "closeSync", "renameSync", "unlinkSync", "mkdirSync"] as const),
    ...(["existsSync", "statSync", "fstatSync", "realpathSync", "readlinkSync", "chmodSync"] as const),
  ]),
);

export type Content = string | Uint8Array;

export function toBytes(content: Content): Uint8Array {
  return typeof content === "string" ? builtin("buffer").Buffer.from(content) : content;
}

/** Writes at least one of the bytes, and gives how many. Waits for a slow reader, as a blocking write would. */
export function writeSome(fd: number, bytes: Uint8Array, position: number | null): number {
  for (;;) {
    try {
      const written = fs.writeSync(fd, bytes, 0, bytes.length, position);
      if (written > 0) return written;
      throw new Error("nothing was written");
    } catch (error) {
      // Node makes pipes non-blocking, so a slow reader shows as EAGAIN.
      if ((error as NodeJS.ErrnoException).code !== "EAGAIN") throw error;
      if (typeof SharedArrayBuffer === "function") Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
    }
  }
}

export function writeFully(fd: number, content: Content, position: number | null = null): void {
  const bytes = toBytes(content);
  for (let done = 0; done < bytes.length; ) {
    done += writeSome(fd, bytes.subarray(done), position === null ? null : position + done);
  }
}

function statsOf(file: string | number): Stats | undefined {
  try {
    return typeof file === "number" ? fs.fstatSync(file) : fs.statSync(file);
  } catch {
    return undefined;
  }
}

const MOST_LINKS = 40;
/** A process's open file, by its number. */
const OPEN_FILE = /^\/(?:dev|proc\/.+)\/fd\/(\d+)$/;

/** Where `path` leads, even if no file is there yet. A name such as `/dev/fd/3` is not followed any further. */
function followLinks(path: string): string {
  const { basename, dirname, resolve } = builtin("path");
  let target = resolve(path);
  try {
    for (let links = 0; links < MOST_LINKS; links++) {
      target = resolve(fs.realpathSync(dirname(target)), basename(target));
      if (OPEN_FILE.test(target)) break;
      target = resolve(dirname(target), fs.readlinkSync(target));
    }
  } catch {
    // `target` is no link.
  }
  return target;
}

/** The open file of this process that `path` names, such as 1 for `/dev/stdout`, `/dev/fd/1` or a link to either. */
function descriptorOf(path: string): number | undefined {
  const stats = statsOf(path);
  return [Number(OPEN_FILE.exec(followLinks(path))?.[1] ?? 1), 1, 2].find((fd) => {
    const open = statsOf(fd);
    return stats?.ino && open?.ino === stats.ino && open.dev === stats.dev;
  });
}

/** Whether `path` is a pipe, `/dev/stdout` or the like. A device is only appended to: never replaced or emptied. */
export function isDevice(path: string): boolean {
  const stats = statsOf(path);
  if (!stats || stats.isDirectory()) return false;
  return !stats.isFile() || OPEN_FILE.test(followLinks(path)) || descriptorOf(path) !== undefined;
}

/**
 * Makes the folders one by one: Node's `recursive` tries for ever where a file system refuses with "no such file". A
 * missing folder at the top of a drive is often a typing error or an absent volume, and is made only with `atTop`.
 */
export function makeFoldersFor(path: string, atTop = false): void {
  const { dirname } = builtin("path");
  const folder = dirname(path);
  const isAtTop = dirname(folder) === dirname(dirname(folder));
  if (fs.existsSync(folder) || folder === path || (isAtTop && !atTop)) return;
  makeFoldersFor(folder, atTop);
  try {
    fs.mkdirSync(folder);
  } catch {
    // Another process has just made the folder, or opening the file will give the better error.
  }
}

export interface OpenFile {
  fd: number;
  close(): void;
}

/** Opens a file, and empties it unless this process has it open already. */
export function openForWriting(path: string, mode?: number): OpenFile {
  const inherited = descriptorOf(path);
  if (inherited !== undefined) return { fd: inherited, close() {} };
  makeFoldersFor(path);
  const fd = fs.openSync(path, OPEN_FILE.test(followLinks(path)) ? "a" : "w", mode);
  return { fd, close: () => fs.closeSync(fd) };
}

function writeFile(path: string, pieces: Iterable<Content>, mode?: number): void {
  const file = openForWriting(path, mode);
  try {
    if (mode !== undefined) fs.chmodSync(path, mode); // Opening applies the umask. The permission model refuses `fchmod`.
    for (const piece of pieces) writeFully(file.fd, piece);
  } finally {
    file.close();
  }
}

/** Writes beside the file and renames, so that a reader or a crash never meets half of it. The file keeps its mode. */
export function saveFile(path: string, pieces: Iterable<Content>): void {
  if (isDevice(path)) {
    writeFile(path, pieces);
    return;
  }
  const old = statsOf(path);
  const target = followLinks(path);
  const draft = `${target}.${node?.pid}.tmp`;
  try {
    writeFile(draft, pieces, old && old.mode & 0o7777);
    fs.renameSync(draft, target);
  } finally {
    if (fs.existsSync(draft)) fs.unlinkSync(draft);
  }
}
