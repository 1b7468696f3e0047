import type { Snapshot } from "../../runtime/model/types.ts";
import { jsonList } from "../json.ts";
import type { View } from "./render.ts";
import { topRows } from "./top.ts";

/** The members of a snapshot's JSON object, without its braces. */
export function* snapshotMembers({ functions, unfinished, tree, run, profile }: Snapshot): Generator<string> {
  yield '"format":1';
  if (run) yield `,"run":${JSON.stringify(run)}`;
  for (const [name, list] of Object.entries({ functions, unfinished, tree, profile })) {
    if (!list) continue;
    yield `,"${name}":`;
    yield* jsonList(list);
  }
}

export function* json(snapshot: Snapshot, { top, warn }: View): Generator<string> {
  const { rows, leftOut } = topRows(snapshot.functions, top);
  if (leftOut) warn(leftOut);
  yield "{";
  yield* snapshotMembers({ ...snapshot, functions: rows });
  yield "}\n";
}
