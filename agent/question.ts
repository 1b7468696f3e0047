// A program may take a snapshot itself, or have `TIMED=json:…`. The times of functions that have stood down are in the
// profile, which only the command has. So the thread hands over its facts, and waits for the command's snapshot of them.
import fs from "node:fs";
import type { Snapshot } from "../runtime/model/types.ts";
import { orUndefined } from "../transformer/core/or-undefined.ts";
import { waitUntil } from "./wait.ts";

/** The program's own, so that the snapshot has the program's arrays. */
const { parse } = globalThis.JSON;

const ANSWER_MS = 10_000;

/** Gives nothing if the command has gone, and has taken `folder` with it. */
export function awaitAnswer(folder: string, file: string): Snapshot | undefined {
  waitUntil(() => fs.existsSync(file) || !fs.existsSync(folder), ANSWER_MS);
  return orUndefined(() => {
    const text = fs.readFileSync(file, "utf8");
    fs.unlinkSync(file);
    return parse(text);
  });
}
