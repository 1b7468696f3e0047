import fs from "node:fs";
import { getBOMEncoding } from "@exodus/bytes/encoding-lite.js";

/** Decodes as tsc and browsers do: UTF-8, or UTF-16 if the byte-order mark says so. The text has no mark. */
export function decodeText(bytes: Uint8Array, options?: { fatal: boolean }): string {
  return new TextDecoder(getBOMEncoding(bytes) ?? "utf-8", options).decode(bytes);
}

export function readSource(file: string): string {
  return decodeText(fs.readFileSync(file));
}
