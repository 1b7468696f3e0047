// From a snapshot to a report in any format.
import type { Snapshot } from "../../runtime/model/types.ts";
import type { Terminal } from "../../runtime/text/format.ts";
import type { CodeOf } from "../../runtime/text/listing.ts";
import { cpuprofile } from "./cpuprofile.ts";
import { csv } from "./csv.ts";
import { folded } from "./folded.ts";
import { html } from "./html.ts";
import { json } from "./json.ts";
import { markdown } from "./markdown.ts";
import { pprof } from "./pprof.ts";
import { type Column, ORDERS } from "./sort.ts";
import { lines, table, tree } from "./text.ts";

export interface View {
  column: Column;
  /** How many rows to show, or paths of a tree. `Infinity` is `--top all`. Absent unless it was chosen. */
  top?: number;
  terminal: Terminal;
  /** What the page names as the origin of its figures. */
  sources: string[];
  codeOf: CodeOf;
  /** `timed run` makes the report, which then has the run's account even without a profile. */
  isRun?: boolean;
  /** Takes what the reader has to know, where the format has no place for it. */
  warn(text: string): void;
}

/** Each takes a snapshot whose rows are in order, and a view. */
export const FORMATS = { tree, lines, folded, pprof, cpuprofile, table, json, markdown, csv, html };

export type Format = keyof typeof FORMATS;

/** Gives the pieces for `print` or `save`. */
export function render(snapshot: Snapshot, format: Format, view: View): Iterable<string | Uint8Array> {
  return FORMATS[format]({ ...snapshot, functions: snapshot.functions.toSorted(ORDERS[view.column]) }, view);
}
