// What opens under a row of the table.
import { formatName } from "../../runtime/format.ts";
import { sampleCount } from "../../runtime/histogram.ts";
import { formatTime, remarks } from "../../runtime/table.ts";
import type { Row } from "../../runtime/types.ts";
import { distribution } from "./distribution.ts";
import { el, prose } from "./dom.ts";
import { labelTexts, number, percent, where } from "./words.ts";

export function detail(row: Row): HTMLElement {
  const fact = (term: string, value: string): HTMLElement => el("div", el("dt", term), el("dd", value));
  const times = (["minMs", "p50Ms", "p90Ms", "p99Ms", "maxMs", "meanMs"] as const).map((field) =>
    fact(field.slice(0, -2), formatTime(row, field)),
  );
  return el(
    "div.detail",
    el(
      "div",
      el("h3.name", formatName(row.name, row.by)),
      el("p.caption", where(row), ...labelTexts(row).map((label) => el("span.label", label))),
      el(
        "dl",
        ...times,
        fact("timed calls", number(sampleCount(row.histogram))),
        fact("failed", row.errors > 0 ? percent(row.errors / row.calls) : "0"),
        fact("slow", number(row.slow)),
      ),
      ...remarks(row).map((text) => prose("p.remark", text)),
    ),
    row.histogram.length > 0 && distribution(row),
  );
}
