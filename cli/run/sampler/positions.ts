// Where each timed function lies in the code that V8 runs. That is all that the sampler knows of a function, and a
// compiler may have moved it. So the stack of its first call is asked.

import { fileURLToPath } from "node:url";
import { runInNewContext } from "node:vm";
import { placeKey, placeOf } from "../../../runtime/model/tree.ts";
import type { Descriptor, Place } from "../../../runtime/model/types.ts";
import { orUndefined } from "../../../transformer/core/or-undefined.ts";
import { ownFile } from "../../../transformer/hosts/own-package.ts";

const OWN_FOLDER = ownFile("/");

/** In a context of its own, so that the program's `Error` stays as it is. */
const READ_STACK = `Error.stackTraceLimit = 4; Error.prepareStackTrace = (_, callSites) => callSites;
  (above) => { const target = {}; Error.captureStackTrace(target, above); return target.stack; }`;

/** A line and a column as one number. */
const offsetOf = (line: number, column: number): number => line * 2 ** 30 + column;

/** From the start of a function to its call of the runtime. The sampler names a position in between. */
interface Head {
  from: number;
  to: number;
  place: Place;
}

/** A file's path, or any other script's name as it is. */
export function scriptName(url: string): string {
  return (url.startsWith("file:") && orUndefined(() => fileURLToPath(url))) || url;
}

export function isOwnScript(name: string): boolean {
  return name.startsWith(OWN_FOLDER);
}

export class Positions {
  /** The `placeKey` of each function that has been located. */
  readonly keys: Set<string> = new Set();
  /** By script, and then by each line that a head covers. */
  private readonly heads = new Map<string, Map<number, Head[]>>();
  private readonly readStack: (above: unknown) => NodeJS.CallSite[] = runInNewContext(READ_STACK);

  /** Above the runtime's frames stands that of a helper in the built file, and above that the function's. */
  locate(descriptor: Descriptor, site: unknown): void {
    const nameOf = (callSite: NodeJS.CallSite): string => scriptName(callSite.getFileName() ?? "");
    const [, own] = this.readStack(site).filter((callSite) => !isOwnScript(nameOf(callSite)));
    if (!own) return;
    const [first, last] = [Number(own.getEnclosingLineNumber()), Number(own.getLineNumber())];
    const place = placeOf(descriptor);
    const from = offsetOf(first, Number(own.getEnclosingColumnNumber()));
    const head = { from, to: offsetOf(last, Number(own.getColumnNumber())), place };
    const lines = this.heads.get(nameOf(own)) ?? new Map<number, Head[]>();
    this.heads.set(nameOf(own), lines);
    // A file that is loaded again replaces its heads.
    for (let at = first; at <= last; at++)
      lines.set(at, [...(lines.get(at) ?? []).filter((each) => each.from !== from), head]);
    this.keys.add(placeKey(place));
  }

  /** The line and the column are from 1. A function in another's parameters lies within that one's head. */
  find(script: string, line: number, column: number): Place | undefined {
    const offset = offsetOf(line, column);
    const around = this.heads
      .get(script)
      ?.get(line)
      ?.filter(({ from, to }) => from <= offset && offset <= to);
    return around?.sort((a, b) => b.from - a.from)[0]?.place;
  }
}
