// The sections of a snapshot. A live thread, a stopped worker, Vitest, `merge` and the command all go by this table.
import { ioOfCallerSum, ioOfPoolSum } from "../model/io.ts";
import { loadingSum } from "../model/loading.ts";
import { rowSum, unfinishedSum } from "../model/merge.ts";
import { profileSum } from "../model/profile.ts";
import { runSum } from "../model/run.ts";
import { treeSum } from "../model/tree.ts";
import { readIoByCaller, readIoByPool } from "./io-parts.ts";
import type { Section, SectionName } from "./read.ts";
import { readTree } from "./read-tree.ts";
import { readRun } from "./run.ts";

export const SECTIONS: { [Name in SectionName]: Section<Name> } = {
  // `snapshotOf` reads these two for every snapshot.
  functions: { name: "functions", sum: rowSum },
  unfinished: { name: "unfinished", sum: unfinishedSum },
  tree: { name: "tree", read: readTree, sum: treeSum },
  // A run is shown beside the rows of all snapshots, so it has to cover them all.
  run: { name: "run", read: readRun, sum: runSum, needsAll: true },
  ioByCaller: { name: "ioByCaller", read: readIoByCaller, sum: ioOfCallerSum },
  ioByPool: { name: "ioByPool", read: readIoByPool, sum: ioOfPoolSum },
  // `timed run` adds these two.
  profile: { name: "profile", sum: profileSum },
  loading: { name: "loading", sum: loadingSum },
};
