// Where a command's text goes. It comes in pieces, because all of it may be longer than a string can be.
import path from "node:path";
import { type Content, makeFoldersFor, saveFile } from "../runtime/platform/files.ts";
import { terminalOf } from "../runtime/platform/host.ts";
import type { Terminal } from "../runtime/text/format.ts";
import { causeOf, Failure } from "./failure.ts";

const BATCH_LENGTH = 2 ** 16;

/** Wide enough for any real name. Without a limit, one huge name would pad every row to its length. */
export const NO_TERMINAL: Terminal = { width: 400, color: false };

export function terminalAt(stream: NodeJS.WriteStream = process.stdout): Terminal {
  const { width, color } = terminalOf(stream.isTTY ? stream : undefined);
  return { width: Math.min(NO_TERMINAL.width, width), color };
}

function* batches(pieces: Iterable<Content>): Generator<Content> {
  let batch = "";
  for (const piece of pieces) {
    const isText = typeof piece === "string";
    if (isText) batch += piece;
    if (isText && batch.length < BATCH_LENGTH) continue;
    yield batch;
    if (!isText) yield piece;
    batch = "";
  }
  yield batch;
}

/** Waits for a slow reader, and stops when the reader has gone. */
export async function print(pieces: Iterable<Content>, stream: NodeJS.WriteStream = process.stdout): Promise<void> {
  for (const batch of batches(pieces)) {
    if (await new Promise((resolve) => stream.write(batch, resolve))) return;
  }
}

export function save(file: string, pieces: Iterable<Content>): void {
  try {
    makeFoldersFor(path.resolve(file), true);
    saveFile(file, batches(pieces));
  } catch (error) {
    throw new Failure(`cannot write ${file}: ${causeOf(error)}`);
  }
}
