// From text to a snapshot, or to the reason that it is none.
import type { Snapshot } from "../../runtime/model/types.ts";
import { upgraded } from "../../runtime/model/upgrade.ts";
import { quote } from "../../transformer/core/suggest.ts";
import { Failure } from "../failure.ts";
import { checkSnapshot } from "./check.ts";

const HOW_TO_MAKE_ONE = "run the program with TIMED=json:PATH to get one";

function placeOf(text: string, offset: number): string {
  let line = 1;
  for (let at = text.indexOf("\n"); at >= 0 && at < offset; at = text.indexOf("\n", at + 1)) line++;
  return `line ${line}, column ${offset - text.lastIndexOf("\n", offset - 1)}`;
}

function whyNotJson(text: string, { message }: Error): string {
  const offset = Number(/at position (\d+)/.exec(message)?.[1]);
  if (offset >= text.length || message.includes("end of JSON input")) {
    return `cut off: the JSON breaks off at ${placeOf(text, text.length)}`;
  }
  if (message.includes("after JSON")) {
    return `more follows the JSON, at ${placeOf(text, offset)}; a file holds one snapshot`;
  }
  return `damaged JSON: ${offset ? `${message.replace(/ in JSON.*/s, "")} at ${placeOf(text, offset)}` : message}`;
}

function parseJson(text: string): Record<string, unknown> {
  const start = text.trimStart();
  if (start === "") throw new Failure("the file is empty");
  if (/^{[^\n]*"startMs":/.test(start.slice(0, 2000)) && !text.includes('"format"')) {
    throw new Failure(`a stream of single calls, not a snapshot; ${HOW_TO_MAKE_ONE}`);
  }
  if (!start.startsWith("{")) {
    throw new Failure(`not a ts-timed snapshot, as it begins with ${quote(start.slice(0, 20))}; ${HOW_TO_MAKE_ONE}`);
  }
  try {
    return JSON.parse(text);
  } catch (error) {
    throw new Failure(whyNotJson(text, error as Error));
  }
}

export function parseSnapshot(text: string): Snapshot {
  const parsed = parseJson(text.trimEnd());
  const { format, functions } = parsed;
  if (Number.isInteger(format) && Number(format) > 1) {
    throw new Failure(`snapshot format ${format} is newer than format 1, which this release reads; upgrade ts-timed`);
  }
  if (format !== 1 || !Array.isArray(functions)) {
    throw new Failure(`not a ts-timed snapshot, which has "format": 1 and a list of "functions"; ${HOW_TO_MAKE_ONE}`);
  }
  checkSnapshot(parsed);
  return upgraded(parsed);
}
