// The order of rows, for the command and for the page.
import type { Row } from "../../runtime/types.ts";

export type Sortable = Omit<Row, "histogram">;
type Order = (a: Sortable, b: Sortable) => number;

/** A fixed locale, so that every machine gives the same order. Digits count as numbers. */
const { compare } = new Intl.Collator("en", { numeric: true });

/** Numbers first, and rising. */
const byValue: Order = ({ by: a }, { by: b }) =>
  typeof a === "number" && typeof b === "number"
    ? a - b
    : Number(typeof b === "number") - Number(typeof a === "number") || compare(String(a), String(b));

const byPlace: Order = (a, b) => compare(a.file, b.file) || a.line - b.line;

function falling(field: "calls" | "errors" | "slow" | (keyof Row & `${string}Ms`)): Order {
  return (a, b) => (b[field] ?? -1) - (a[field] ?? -1) || b.totalMs - a.totalMs;
}

/** By the titles of the table's columns. */
export const ORDERS = {
  total: falling("totalMs"),
  self: falling("selfMs"),
  calls: falling("calls"),
  errors: falling("errors"),
  slow: falling("slow"),
  mean: falling("meanMs"),
  min: falling("minMs"),
  p50: falling("p50Ms"),
  p90: falling("p90Ms"),
  p99: falling("p99Ms"),
  max: falling("maxMs"),
  function: (a, b) => compare(a.name, b.name) || byPlace(a, b) || byValue(a, b),
  where: (a, b) => byPlace(a, b) || compare(a.name, b.name) || byValue(a, b),
} satisfies Record<string, Order>;

export type Column = keyof typeof ORDERS;

/** A column's title, from that or from its field in a snapshot. */
export function columnTitle(word: string): string {
  return word === "name" ? "function" : word === "file" ? "where" : word.replace(/Ms$/, "");
}
