import type { Snapshot } from "../../runtime/model/types.ts";
import { jsonList } from "../json.ts";
import type { View } from "./render.ts";
import { topRows } from "./top.ts";

/** The members of a snapshot's JSON object, without its braces. */
export function* snapshotMembers({ format, ...sections }: Snapshot): Generator<string> {
  yield `"format":${format}`;
  for (const [name, part] of Object.entries(sections)) {
    if (!part) continue;
    yield `,"${name}":`;
    yield* Array.isArray(part) ? jsonList(part) : [JSON.stringify(part)];
  }
}

export function* json(snapshot: Snapshot, { top, warn }: View): Generator<string> {
  const { rows, leftOut } = topRows(snapshot.functions, top);
  for (const note of leftOut) warn(note);
  yield "{";
  yield* snapshotMembers({ ...snapshot, functions: rows });
  yield "}\n";
}
