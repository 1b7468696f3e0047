import fs from "node:fs";
import path from "node:path";
import { combineRows, mergeUnfinished, rowKey } from "../../runtime/model/merge.ts";
import { ProfileSum } from "../../runtime/model/profile.ts";
import { mergeRuns } from "../../runtime/model/run.ts";
import { TreeSum } from "../../runtime/model/tree.ts";
import type { Row, Run, Snapshot, Unfinished } from "../../runtime/model/types.ts";
import { causeOf, Failure } from "../failure.ts";
import { prune } from "../profile/prune.ts";
import { parseSnapshot } from "./parse.ts";
import { readText } from "./text.ts";

const MOST_ROWS = 500_000;
const MOST_NODES = 500_000;
const MOST_BUCKETS = 20_000_000;
const MOST_FRAMES = 50_000;

async function blaming<Result>(file: string, work: () => Result): Promise<Awaited<Result>> {
  try {
    return await work();
  } catch (error) {
    throw new Failure(`${file === "-" ? "standard input" : file}: ${causeOf(error)}`);
  }
}

function filesAt(place: string): string[] {
  if (place === "-" || !fs.statSync(place).isDirectory()) return [place];
  const names = fs.readdirSync(place).filter((name) => /^[^.].*\.json$/i.test(name));
  if (names.length === 0) throw new Failure("the folder holds no .json file");
  return names.sort().map((name) => path.join(place, name));
}

/** The files that the arguments name. A folder stands for the `.json` files in it. */
export async function listFiles(places: string[]): Promise<string[]> {
  const lists: string[][] = [];
  for (const place of places) lists.push(await blaming(place, () => filesAt(place)));
  return lists.flat();
}

function readSnapshot(file: string): Promise<Snapshot> {
  return blaming(file, async () => parseSnapshot(await readText(file)));
}

/** Keeps what is held in memory within what Node's default heap can take. */
function checkHeld(rows: number, buckets: number, file: string): void {
  if (rows <= MOST_ROWS && buckets <= MOST_BUCKETS) return;
  throw new Failure(`${file}: this takes the total over the limit of ${MOST_ROWS} rows or ${MOST_BUCKETS} buckets`);
}

/** Prunes to half of the limit, so that the next files fit without another pruning. */
function bounded(sum: ProfileSum): ProfileSum {
  if (sum.frames.length <= MOST_FRAMES) return sum;
  const pruned = new ProfileSum();
  pruned.add(prune(sum.frames, MOST_FRAMES / 2));
  return pruned;
}

/** Merges as it reads, so that memory follows the number of different rows, not of files. */
export async function readMerged(files: string[]): Promise<Snapshot> {
  const rows = new Map<string, Row>();
  let unfinished: Unfinished[] | undefined;
  let tree: TreeSum | undefined;
  let profile: ProfileSum | undefined;
  const runs: (Run | undefined)[] = [];
  let buckets = 0;
  for (const file of files) {
    const snapshot = await readSnapshot(file);
    for (const row of snapshot.functions) {
      const key = rowKey(row);
      const known = rows.get(key);
      const merged = known ? combineRows([known, row]) : row;
      rows.set(key, merged);
      buckets += merged.histogram.length - (known?.histogram.length ?? 0);
      checkHeld(rows.size, buckets, file);
    }
    if (snapshot.unfinished) unfinished = mergeUnfinished([...(unfinished ?? []), ...snapshot.unfinished]);
    if (snapshot.tree) {
      tree ??= new TreeSum();
      tree.add(snapshot.tree);
      if (tree.nodes.length > MOST_NODES)
        throw new Failure(`${file}: this takes the tree over the limit of ${MOST_NODES} nodes`);
    }
    runs.push(snapshot.run);
    if (snapshot.profile) {
      profile ??= new ProfileSum();
      profile.add(snapshot.profile);
      profile = bounded(profile);
    }
  }
  return {
    format: 1,
    functions: [...rows.values()],
    unfinished,
    tree: tree?.nodes,
    run: mergeRuns(runs),
    profile: profile?.frames,
  };
}

export type Calls = Pick<Snapshot, "format" | "functions" | "unfinished" | "run">;

/** The calls of each file, kept apart. */
export async function readEach(files: string[]): Promise<Calls[]> {
  const all: Calls[] = [];
  let rows = 0;
  let buckets = 0;
  for (const file of files) {
    const { format, functions, unfinished, run } = await readMerged([file]);
    rows += functions.length + (unfinished?.length ?? 0);
    for (const row of functions) buckets += row.histogram.length;
    checkHeld(rows, buckets, file);
    all.push({ format, functions, unfinished, run });
  }
  return all;
}
