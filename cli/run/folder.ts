// The temporary folder through which the program's processes hand over their facts.
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { factsIn } from "../../agent/facts.ts";
import { rosterIn } from "../../agent/roster.ts";
import { causeOf, Failure } from "../failure.ts";

/** Anyone may pass through or write in such a folder, but only its owner may list it. */
const MODE = { passable: 0o711, writable: 0o733 };

/**
 * `outer` is the folder to remove, and holds only `folder`. A program that root starts may become another user, so then
 * it is a name that nobody can guess, and not its owner, that keeps others out of `folder`.
 */
export function makeFolder(): { outer: string; folder: string } {
  const parent = path.resolve(os.tmpdir());
  const isRoot = process.getuid?.() === 0;
  try {
    const outer = fs.mkdtempSync(path.join(parent, "timed-run-"));
    const folder = path.join(outer, isRoot ? crypto.randomUUID() : "run");
    for (const each of [folder, rosterIn(folder), factsIn(folder)]) {
      fs.mkdirSync(each);
      if (isRoot) fs.chmodSync(each, MODE.writable);
    }
    if (isRoot) fs.chmodSync(outer, MODE.passable);
    return { outer, folder };
  } catch (error) {
    throw new Failure(`cannot make a folder in ${parent}: ${causeOf(error)}`);
  }
}
