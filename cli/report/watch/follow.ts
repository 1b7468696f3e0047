// Keeps up with snapshot files as they come, change and go. It polls, which also works on network drives and in
// containers, and for a folder that is not there yet.

import fs from "node:fs";
import type { Row, Snapshot } from "../../../runtime/model/types.ts";
import { orUndefined } from "../../../transformer/core/or-undefined.ts";
import { Failure } from "../../failure.ts";
import { listFiles, readMerged } from "../../snapshots/read.ts";
import { rowsSince } from "./interval.ts";

export interface Interval {
  rows: Row[];
  ms: number;
}

export interface Followed {
  /** Differs after each write. */
  stamp: string;
  /** On the `performance.now()` clock. The file's own time may come from another machine's clock. */
  seenAt: number;
  /** The last snapshot that could be read. */
  latest?: { snapshot: Snapshot; writtenAt: number };
  /** What led up to `latest`, if it continues the snapshot before it. */
  interval?: Interval;
  /** Its figures have started anew since the snapshot before. */
  restarted?: boolean;
  problem?: string;
}

function stampOf(file: string): { stamp: string; writtenAt: number } | undefined {
  const stats = orUndefined(() => fs.statSync(file));
  return stats && { stamp: `${stats.ino} ${stats.size} ${stats.mtimeMs}`, writtenAt: stats.mtimeMs };
}

async function reread(file: string, known: Followed | undefined): Promise<Followed | undefined> {
  const found = stampOf(file);
  if (!found) return undefined;
  const { stamp, writtenAt } = found;
  if (stamp === known?.stamp) return known;
  const seenAt = performance.now();
  try {
    const snapshot = { ...(await readMerged([file])), tree: undefined, profile: undefined };
    // Replaced while it was read, so the time may be that of other figures. The next round reads it again.
    if (stampOf(file)?.stamp !== stamp) return known;
    const latest = { snapshot, writtenAt };
    if (!known?.latest) return { stamp, seenAt, latest };
    const rows = rowsSince(known.latest.snapshot.functions, snapshot.functions);
    const ms = writtenAt - known.latest.writtenAt;
    return { stamp, seenAt, latest, interval: rows && ms > 0 ? { rows, ms } : undefined, restarted: !rows };
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
    return { seenAt, ...known, stamp, problem: error.message };
  }
}

/** The state of each file that the places now name. A file that has not changed keeps its object. */
export async function follow(places: string[], known: Map<string, Followed>): Promise<Map<string, Followed>> {
  const files = new Map<string, Followed>();
  for (const place of places) {
    // The program may not have made the file or its folder yet.
    for (const file of await listFiles([place]).catch(() => [])) {
      const followed = await reread(file, known.get(file));
      if (followed) files.set(file, followed);
    }
  }
  return files;
}
