// A function's time as one bar: its own work, its callees' work, and waiting.
import { selfOf, sumOf, waitOf } from "../../runtime/model/figures.ts";
import type { Row } from "../../runtime/model/types.ts";
import { el, withWidth } from "./dom.ts";
import { percent } from "./words.ts";

const PARTS: [kind: string, title: string, figure: (row: Row) => number | null][] = [
  ["own", "own work", selfOf],
  ["callees", "callees' work", (row) => Math.max(0, (row.busyMs ?? 0) - (selfOf(row) ?? 0))],
  ["wait", "waiting", waitOf],
];

export function isSplit(row: Row): boolean {
  return row.busyMs !== null && selfOf(row) !== null;
}

/** Of one colour, where the parts are unknown. */
export function splitBar(rows: Row[]): HTMLElement {
  const times = PARTS.map(([, , figure]) => sumOf(rows, figure));
  const allMs = times.reduce((a, b) => a + b);
  if (!rows.every(isSplit)) return Object.assign(el("span.bar.unknown"), { title: "work and waiting are not known" });
  const shares = times.map((ms) => ms / (allMs || 1));
  const parts = PARTS.map(([kind], index) => withWidth(shares[index], el(`span.${kind}`)));
  const title = PARTS.map(([, name], index) => `${name} ${percent(shares[index])}`).join(", ");
  return Object.assign(el("span.bar.split", ...parts), { title, role: "img", ariaLabel: title });
}

export function splitLegend(): HTMLElement {
  return el("span.legend", ...PARTS.map(([kind, title]) => el(`span.key.${kind}`, title)));
}
