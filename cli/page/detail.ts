// What opens under a row of the table.

import { pauses } from "../../runtime/model/figures.ts";
import { sampleCount } from "../../runtime/model/histogram.ts";
import type { Place } from "../../runtime/model/types.ts";
import { type Figure, formatFigure } from "../../runtime/text/columns.ts";
import { formatPlace, printable, rowName } from "../../runtime/text/format.ts";
import type { Part } from "../profile/work.ts";
import type { PageRow } from "../report/html.ts";
import type { Relatives } from "./callers.ts";
import { distribution } from "./distribution.ts";
import { type Child, el, fact, prose } from "./dom.ts";
import { listing } from "./listing.ts";
import { insideSelf } from "./profile.ts";
import { isSplit } from "./split.ts";
import { labelTexts, number, percent } from "./words.ts";

const TIMES: Figure[] = ["min", "p50", "p90", "p99", "max", "mean"];

/** The ways from one row to others. */
export interface Links {
  relatives?: Relatives;
  pick(place: Place): void;
  /** Adds to a row's lines the statements and calls that each has waited for. */
  withIo(row: PageRow): PageRow;
}

export function detail(row: PageRow, notes: string[], { relatives, pick, withIo }: Links, parts?: Part[]): Child {
  const times: Figure[] = pauses(row) && isSplit(row) ? [...TIMES, "busy", "wait", "block"] : TIMES;
  return el(
    "div.detail",
    el(
      "div",
      el("h3.name", row.kind ? printable(row.name) : rowName(row)),
      el("p.caption", formatPlace(row), ...labelTexts(row).map((label) => el("span.label", label))),
      el(
        "dl",
        times.map((time) => fact(time === "block" ? "longest block" : time, formatFigure(row, time))),
        fact("timed calls", number(sampleCount(row.histogram))),
        fact("failed", row.errors > 0 ? percent(row.errors / row.calls) : "0"),
        fact("slow", number(row.slow)),
      ),
      notes.map((text) => prose("p.remark", text)),
    ),
    row.histogram.length > 0 && distribution(row),
    Boolean(row.lines?.length) && listing(withIo(row), pick),
    parts && insideSelf(parts),
    relatives?.(row, row),
  );
}
