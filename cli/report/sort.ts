// The order of rows, for the command and for the page.
import { selfOf, waitOf } from "../../runtime/model/figures.ts";
import type { Row } from "../../runtime/model/types.ts";
import { nodeName } from "../../runtime/text/tree.ts";

type Order = (a: Row, b: Row) => number;

/** A fixed locale, so that every machine gives the same order. Digits count as numbers. */
const { compare } = new Intl.Collator("en", { numeric: true });

/** Numbers first, and rising. */
const byValue: Order = ({ by: a }, { by: b }) =>
  typeof a === "number" && typeof b === "number"
    ? a - b
    : Number(typeof b === "number") - Number(typeof a === "number") || compare(String(a), String(b));

/** By the name that is shown, which for a callback is its context. */
const byName: Order = (a, b) => compare(nodeName(a), nodeName(b));

const byPlace: Order = (first, second) => {
  const [a, b] = [first.source ?? first, second.source ?? second];
  return compare(a.file, b.file) || a.line - b.line;
};

function falling(figure: (row: Row) => number | null): Order {
  return (a, b) => (figure(b) ?? -1) - (figure(a) ?? -1) || b.totalMs - a.totalMs;
}

/** By the titles of the table's columns. */
export const ORDERS = {
  total: falling((row) => row.totalMs),
  self: falling(selfOf),
  busy: falling((row) => row.busyMs),
  wait: falling(waitOf),
  block: falling((row) => row.maxBlockMs),
  calls: falling((row) => row.calls),
  errors: falling((row) => row.errors),
  slow: falling((row) => row.slow),
  mean: falling((row) => row.meanMs),
  min: falling((row) => row.minMs),
  p50: falling((row) => row.p50Ms),
  p90: falling((row) => row.p90Ms),
  p99: falling((row) => row.p99Ms),
  max: falling((row) => row.maxMs),
  function: (a, b) => byName(a, b) || byPlace(a, b) || byValue(a, b),
  where: (a, b) => byPlace(a, b) || byName(a, b) || byValue(a, b),
} satisfies Record<string, Order>;

export type Column = keyof typeof ORDERS;

const TITLE_OF_FIELD = new Map(
  Object.entries({ name: "function", file: "where", selfBusyMs: "self", maxBlockMs: "block" }),
);

/** A column's title, from that or from its field in a snapshot. */
export function columnTitle(word: string): string {
  return TITLE_OF_FIELD.get(word) ?? word.replace(/Ms$/, "");
}
