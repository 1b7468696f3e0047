// A statement's name, shortened for people. An ORM lists every column, which would push the table and the condition out of sight.
import type { Place } from "../model/types.ts";

const MOST_CHARACTERS = 120;
const SHARE_AT_END = 0.4;

export function briefName({ name, kind }: Place, most: number = MOST_CHARACTERS): string {
  if (kind !== "sql" || name.length <= most) return name;
  const short = name.replace(/\b(select) .{20,}? (from)\b/gi, "$1 ... $2").replace(/\b(returning) .{20,}$/i, "$1 ...");
  if (short.length <= most) return short;
  const atEnd = Math.ceil(most * SHARE_AT_END);
  return `${short.slice(0, most - atEnd - 5)} ... ${short.slice(-atEnd)}`.toWellFormed();
}
