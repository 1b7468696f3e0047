import fs from "node:fs";

/** Reads a file as tsc does: as UTF-8, or as UTF-16 if its byte-order mark says so, and without the mark. */
export function readSource(file: string): string {
  const bytes = fs.readFileSync(file);
  const mark = bytes.toString("hex", 0, 2);
  return new TextDecoder(mark === "fffe" ? "utf-16le" : mark === "feff" ? "utf-16be" : "utf-8").decode(bytes);
}
