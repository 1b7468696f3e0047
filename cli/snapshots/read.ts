import fs from "node:fs";
import path from "node:path";
import type { Snapshot } from "../../runtime/model/types.ts";
import { causeOf, Failure } from "../failure.ts";
import { BoundedSum, bucketsIn, checkHeld } from "./bounded-sum.ts";
import { parseSnapshot } from "./parse.ts";
import { readText } from "./text.ts";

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

export async function readMerged(files: string[]): Promise<Snapshot> {
  const sum = new BoundedSum();
  for (const file of files) sum.add(await blaming(file, async () => parseSnapshot(await readText(file))), file);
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
