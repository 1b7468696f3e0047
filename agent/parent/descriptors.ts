// The open files, beyond the standard three, that a supervisor or a shell's `3>log` has given this process.

import fs from "node:fs";
import { orUndefined } from "../../transformer/core/or-undefined.ts";

const OWNER_ACCESS = 0o600;

export interface Descriptor {
  fd: number;
  /** Its other end waits for this one to close, so only the program may keep it open. */
  isChannel: boolean;
}

/** Node's own are event queues, and pipes of which it has both ends. Only Linux tells which end a descriptor is. */
function extraDescriptors(): Descriptor[] {
  const numbers = fs.existsSync("/dev/fd") ? fs.readdirSync("/dev/fd").map(Number) : [];
  const accessOf = (fd: number): number => fs.lstatSync(`/dev/fd/${fd}`).mode & OWNER_ACCESS;
  // The descriptor that listed them has been closed.
  const open = numbers.flatMap(
    (fd) => orUndefined(() => ({ fd, stats: fs.fstatSync(fd), access: accessOf(fd) })) ?? [],
  );
  return open.flatMap(({ fd, stats, access }) => {
    const hasBothEnds =
      stats.isFIFO() && open.some((other) => other.stats.ino === stats.ino && other.access !== access);
    // The event queue has no type on Linux. On macOS it is a pipe with no access.
    const isQueue = (stats.mode & fs.constants.S_IFMT) === 0 || stats.mode === fs.constants.S_IFIFO;
    if (fd < 3 || hasBothEnds || isQueue) return [];
    return { fd, isChannel: process.platform === "linux" && (stats.isSocket() || stats.isFIFO()) };
  });
}

/** Taken at load, since Node opens more for itself at the first use of a standard stream. */
export const INHERITED: Descriptor[] = extraDescriptors();
