// A statement's name, shortened for people. An ORM lists every column, which would push the table and the condition out of sight.
import type { Place } from "../model/types.ts";

const MOST_CHARACTERS = 120;
const KEPT_AT_END = 45;

export function briefName({ name, kind }: Place): string {
  if (kind !== "sql" || name.length <= MOST_CHARACTERS) return name;
  const short = name.replace(/\b(select) .{20,}? (from)\b/gi, "$1 ... $2").replace(/\b(returning) .{20,}$/i, "$1 ...");
  if (short.length <= MOST_CHARACTERS) return short;
  return `${short.slice(0, MOST_CHARACTERS - KEPT_AT_END - 5)} ... ${short.slice(-KEPT_AT_END)}`.toWellFormed();
}
