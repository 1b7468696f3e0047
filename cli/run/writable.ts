import fs from "node:fs";
import path from "node:path";
import { isSameFile } from "../../transformer/hosts/find.ts";
import { causeOf, Failure } from "../failure.ts";

/** Fails before the program runs, and not when its figures are waiting to be written. */
export function checkWritable(out: string, program: string | undefined): void {
  let place = path.resolve(out);
  try {
    while (!fs.statSync(place, { throwIfNoEntry: false })) place = path.dirname(place);
    fs.accessSync(place, fs.constants.W_OK);
  } catch (error) {
    throw new Failure(`cannot write ${out}: ${causeOf(error)}`);
  }
  if (place !== path.resolve(out)) return;
  if (fs.statSync(place).isDirectory()) throw new Failure(`cannot write ${out}: it is a folder`);
  if (program && isSameFile(out, program)) throw new Failure(`${out}: --out would overwrite the program`);
}
