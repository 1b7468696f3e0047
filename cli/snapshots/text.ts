// From a file to its text, however it was saved.
import fs from "node:fs";
import { decodeText } from "../../transformer/hosts/read-source.ts";
import { Failure } from "../failure.ts";

/** A row takes about 1 kB. */
const MOST_MEGABYTES = 200;

function checkSize(bytes: number): void {
  if (bytes > MOST_MEGABYTES * 1e6) throw new Failure(`larger than the limit of ${MOST_MEGABYTES} MB for one snapshot`);
}

async function readBytes(file: string): Promise<Buffer> {
  if (file !== "-") checkSize(fs.statSync(file).size);
  // A pipe tells no size, and may never end.
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of file === "-" ? process.stdin : fs.createReadStream(file)) {
    size += chunk.length;
    checkSize(size);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

/** The text of a file, or of standard input for `-`, without its byte-order mark. */
export async function readText(file: string): Promise<string> {
  const bytes = await readBytes(file);
  if (bytes[0] === 0x1f && bytes[1] === 0x8b) throw new Failure("compressed with gzip; unpack it first");
  try {
    return decodeText(bytes, { fatal: true });
  } catch {
    throw new Failure("cut off, or not text in UTF-8 or UTF-16; if it is a whole snapshot, save it as UTF-8");
  }
}
