// The order of rows, for the command and for the page.
import type { Row } from "../../runtime/model/types.ts";
import { COUNTS, type Figure, figureOf, OF_ONE_CALL, SUMS } from "../../runtime/text/columns.ts";
import { nodeName } from "../../runtime/text/format.ts";
import { cached } from "../../transformer/core/cached.ts";

type Order = (a: Row, b: Row) => number;

/** A fixed locale, so that every machine gives the same order. Digits count as numbers. */
/** Made on first use, which takes 5 ms. */
const collator = cached(() => new Intl.Collator("en", { numeric: true }));
const compare = (a: string, b: string): number => collator().compare(a, b);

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

function falling(figure: Figure): [Figure, Order] {
  return [figure, (a, b) => (figureOf(b, figure) ?? -1) - (figureOf(a, figure) ?? -1) || b.totalMs - a.totalMs];
}

export type Column = Figure | "function" | "where";

/** By the titles of the table's columns. */
export const ORDERS: Record<Column, Order> = {
  ...(Object.fromEntries([...SUMS, ...COUNTS, ...OF_ONE_CALL].map(falling)) as Record<Figure, Order>),
  function: (a, b) => byName(a, b) || byPlace(a, b) || byValue(a, b),
  where: (a, b) => byPlace(a, b) || byName(a, b) || byValue(a, b),
};

const TITLE_OF_FIELD = new Map(
  Object.entries({ name: "function", file: "where", selfBusyMs: "self", maxBlockMs: "block" }),
);

/** A column's title, from that or from its field in a snapshot. */
export function columnTitle(word: string): string {
  return TITLE_OF_FIELD.get(word) ?? word.replace(/Ms$/, "");
}
