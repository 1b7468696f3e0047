import { printable } from "../runtime/text/format.ts";

/** Characters that could steer a terminal are written as escapes. */
function stringify(value: unknown): string {
  return printable(JSON.stringify(value));
}

/** An object as JSON, in pieces. Each item of a list has a line of its own. */
export function* jsonPieces(object: object): Generator<string> {
  const members = Object.entries(object).filter(([, value]) => value !== undefined);
  for (const [index, [name, value]] of members.entries()) {
    yield `${index === 0 ? "{" : ","}"${name}":${Array.isArray(value) ? "[" : stringify(value)}`;
    if (!Array.isArray(value)) continue;
    for (const [at, item] of value.entries()) yield `${at === 0 ? "" : ","}\n${stringify(item)}`;
    yield "\n]";
  }
  yield "}\n";
}
