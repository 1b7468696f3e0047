import type { Snapshot } from "../../runtime/model/types.ts";
import { jsonPieces } from "../json.ts";
import type { View } from "./render.ts";
import { topRows } from "./top.ts";

export function json(snapshot: Snapshot, { top, warn }: View): Iterable<string> {
  const { rows, leftOut } = topRows(snapshot.functions, top);
  for (const note of leftOut) warn(note);
  return jsonPieces({ ...snapshot, functions: rows });
}
