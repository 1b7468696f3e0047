import fs from "node:fs";
import path from "node:path";
import { SnapshotSum } from "../../runtime/api/merge.ts";
import { sumOf } from "../../runtime/model/figures.ts";
import { profileSum } from "../../runtime/model/profile.ts";
import type { Row, Snapshot } from "../../runtime/model/types.ts";
import { causeOf, Failure } from "../failure.ts";
import { prune } from "../profile/prune.ts";
import { parseSnapshot } from "./parse.ts";
import { readText } from "./text.ts";

const MOST = { rows: 500_000, nodes: 500_000, buckets: 20_000_000 };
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

/** Keeps what is held in memory within what Node's default heap can take. */
function checkHeld(file: string, held: Partial<typeof MOST>): void {
  const [noun, most] = Object.entries(MOST).find(([noun, most]) => Reflect.get(held, noun) > most) ?? [];
  if (noun) throw new Failure(`${file}: this takes the total over the limit of ${most} ${noun}`);
}

function bucketsIn(rows: Row[]): number {
  return sumOf(rows, (row) => row.histogram.length);
}

export async function readMerged(files: string[]): Promise<Snapshot> {
  const sum = new SnapshotSum();
  let mostBuckets = 0;
  for (const file of files) {
    const snapshot = await blaming(file, async () => parseSnapshot(await readText(file)));
    sum.add(snapshot);
    const { functions, tree = [], profile = [] } = sum.total();
    // Rows that merge share buckets. Counting those takes a walk over all rows, so it waits until the bound is reached.
    mostBuckets += bucketsIn(snapshot.functions);
    if (mostBuckets > MOST.buckets) mostBuckets = bucketsIn(functions);
    checkHeld(file, { rows: functions.length, nodes: tree.length, buckets: mostBuckets });
    // Half of the limit leaves room for the next files without another pruning.
    if (profile.length > MOST_FRAMES) sum.sums.profile = profileSum(prune(profile, MOST_FRAMES / 2));
  }
  return sum.total();
}

export type Calls = Pick<Snapshot, "format" | "functions" | "unfinished" | "run">;

/** The calls of each file, kept apart. */
export async function readEach(files: string[]): Promise<Calls[]> {
  const all: Calls[] = [];
  const held = { rows: 0, buckets: 0 };
  for (const file of files) {
    const { format, functions, unfinished, run } = await readMerged([file]);
    held.rows += functions.length + (unfinished?.length ?? 0);
    held.buckets += bucketsIn(functions);
    checkHeld(file, held);
    all.push({ format, functions, unfinished, run });
  }
  return all;
}
