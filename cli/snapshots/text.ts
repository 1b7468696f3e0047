// From a file to its text, however it was saved.
import fs from "node:fs";
import { Failure } from "../failure.ts";

/** A row takes about 1 kB. */
const MOST_MEGABYTES = 200;

function checkSize(bytes: number): void {
  if (bytes > MOST_MEGABYTES * 1e6) throw new Failure(`larger than the limit of ${MOST_MEGABYTES} MB for one snapshot`);
}

async function readBytes(file: string): Promise<Buffer> {
  const stats = file === "-" ? undefined : fs.statSync(file);
  if (stats?.isFile()) {
    checkSize(stats.size);
    return fs.readFileSync(file);
  }
  // A pipe tells no size, and may never end.
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of stats ? fs.createReadStream(file) : process.stdin) {
    size += chunk.length;
    checkSize(size);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

/** JSON begins with an ASCII character, so UTF-16 shows by a zero byte even without a byte-order mark. */
function encodingOf([first, second]: Buffer): string {
  if ((first === 0xff && second === 0xfe) || second === 0) return "utf-16le";
  return (first === 0xfe && second === 0xff) || first === 0 ? "utf-16be" : "utf-8";
}

/** The text of a file, or of standard input for `-`, without its byte-order mark. */
export async function readText(file: string): Promise<string> {
  const bytes = await readBytes(file);
  if (bytes[0] === 0x1f && bytes[1] === 0x8b) throw new Failure("compressed with gzip; unpack it first");
  const decoder = new TextDecoder(encodingOf(bytes), { fatal: true });
  try {
    // As a stream, a character that is cut in half at the end is left out, and the parser then finds the file cut off.
    // That way is slower, and doubles the text's memory, so it is only for a file that may end in such a byte.
    return decoder.decode(bytes, { stream: decoder.encoding !== "utf-8" || bytes[bytes.length - 1] > 0x7f });
  } catch {
    throw new Failure("not text in UTF-8 or UTF-16; if it is a snapshot, save it as UTF-8");
  }
}
