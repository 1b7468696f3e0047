import { printable } from "../runtime/text/format.ts";

/** A JSON list with an item on each line. Characters that could steer a terminal are written as escapes. */
export function* jsonList(items: Iterable<unknown>): Generator<string> {
  let separator = "";
  yield "[";
  for (const item of items) {
    yield `${separator}\n${printable(JSON.stringify(item))}`;
    separator = ",";
  }
  yield "\n]";
}
