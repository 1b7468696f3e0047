// A function's time as one bar: its own work, its callees' work, and waiting.
import { sumOf, waitOf } from "../../runtime/model/figures.ts";
import type { Row } from "../../runtime/model/types.ts";
import { type Child, el, widthOf } from "./dom.ts";
import { percent } from "./words.ts";

export const SPLIT_LEGEND = { own: "own work", callees: "callees' work", wait: "waiting" };

export function isSplit(row: Row): boolean {
  return row.busyMs !== null && row.selfBusyMs !== null;
}

/** The parts of a bar. Takes the time of each, by the name of its colour. */
export function segments(times: Record<string, number>, allMs: number): Child {
  return Object.entries(times).map(([name, ms]) => el("span", widthOf(ms / (allMs || 1), `var(--${name})`)));
}

/** Of one colour, where the parts are unknown. */
export function splitBar(rows: Row[], width = 1): Child {
  if (!rows.every(isSplit))
    return el("span.bar.unknown", { ...widthOf(width), title: "work and waiting are not known" });
  const own = sumOf(rows, (row) => row.selfBusyMs);
  const callees = sumOf(rows, (row) => Math.max(0, Number(row.busyMs) - Number(row.selfBusyMs)));
  const times: Record<string, number> = { own, callees, wait: sumOf(rows, waitOf) };
  const allMs = own + callees + times.wait || 1;
  const shares = Object.entries(SPLIT_LEGEND).map(([kind, name]) => `${name} ${percent(times[kind] / allMs)}`);
  const title = shares.join(", ");
  return el("span.bar.split", { ...widthOf(width), title, role: "img", "aria-label": title }, segments(times, allMs));
}
