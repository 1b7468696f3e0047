// Where a command's text goes. It comes in pieces, because all of it may be longer than a string can be.
import fs from "node:fs";
import path from "node:path";
import type { Terminal } from "../runtime/host.browser.ts";
import { terminalOf } from "../runtime/host.ts";
import { writeFully } from "../runtime/node.ts";
import { causeOf, Failure } from "./failure.ts";

const BATCH_LENGTH = 2 ** 16;

/** Wide enough for any real name. Without a limit, one huge name would pad every row to its length. */
export const NO_TERMINAL: Terminal = { width: 400, color: false };

export function stdoutTerminal(): Terminal {
  const { width, color } = terminalOf(process.stdout.isTTY ? process.stdout : undefined);
  return { width: Math.min(NO_TERMINAL.width, width), color };
}

function* batches(pieces: Iterable<string>): Generator<string> {
  let batch = "";
  for (const piece of pieces) {
    batch += piece;
    if (batch.length < BATCH_LENGTH) continue;
    yield batch;
    batch = "";
  }
  yield batch;
}

/** Waits for a slow reader, and stops when the reader has gone. */
export async function print(pieces: Iterable<string>): Promise<void> {
  for (const batch of batches(pieces)) {
    if (await new Promise((resolve) => process.stdout.write(batch, resolve))) return;
  }
}

function writeFile(file: string, pieces: Iterable<string>, mode?: number): void {
  const fd = fs.openSync(file, "w", mode);
  try {
    for (const batch of batches(pieces)) writeFully(fd, batch);
  } finally {
    fs.closeSync(fd);
  }
}

/** Writes beside the file and renames, so that a failure leaves the old one whole. */
function replaceFile(file: string, pieces: Iterable<string>, mode?: number): void {
  const draft = `${file}.${process.pid}.tmp`;
  try {
    writeFile(draft, pieces, mode);
    fs.renameSync(draft, file);
  } finally {
    fs.rmSync(draft, { force: true });
  }
}

/** Node's own `recursive` tries for ever where a file system refuses with "no such file". */
function makeFolder(folder: string): void {
  if (fs.existsSync(folder) || folder === path.dirname(folder)) return;
  makeFolder(path.dirname(folder));
  fs.mkdirSync(folder);
}

export function save(file: string, pieces: Iterable<string>): void {
  try {
    const old = fs.statSync(file, { throwIfNoEntry: false });
    if (old?.isFile()) replaceFile(fs.realpathSync(file), pieces, old.mode);
    else if (old)
      writeFile(file, pieces); // A device or a pipe cannot be replaced.
    else {
      makeFolder(path.dirname(path.resolve(file)));
      replaceFile(file, pieces);
    }
  } catch (error) {
    throw new Failure(`cannot write ${file}: ${causeOf(error)}`);
  }
}
