// A bar chart. Each line has a label, a bar, a figure and a share.
import { sumOf } from "../../runtime/model/figures.ts";
import { type Child, el, firstOf, widthOf } from "./dom.ts";
import { counted, percent } from "./words.ts";

export interface Chart<Item> {
  /** What an item is, such as "function". */
  noun: string;
  /** How many lines it has at first. */
  most: number;
  size(item: Item): number;
  /** The size of 100%. Absent where the items overlap, and so have no shares and no sum. */
  whole?: number;
  label(item: Item): Child;
  /** Of one item, or of all that have no bar yet. */
  figure?(items: Item[]): string;
  /** In place of a plain bar. `width` is 1 for the largest item. */
  bar?(item: Item, width: number): Child;
  onClick?(item: Item): void;
}

/** Takes the largest item first. */
export function barChart<Item>(spec: string, items: Item[], chart: Chart<NoInfer<Item>>): Child {
  const { noun, most, size, whole, label, figure, bar, onClick } = chart;
  const figures = (some: Item[]): Child => [
    el("span.figure", figure?.(some)),
    whole !== undefined && el("span.share", percent(sumOf(some, size) / (whole || 1))),
  ];
  const line = (item: Item): Child => {
    const width = size(item) / (size(items[0]) || 1);
    const cells = [label(item), bar?.(item, width) ?? el("span.bar", widthOf(width)), figures([item])];
    return onClick ? el("button", { onClick: () => onClick(item) }, cells) : el("div", cells);
  };
  const restLabel = (rest: Item[]): Child => [
    el("span", counted(rest.length, `other ${noun}`)),
    whole !== undefined && [el("span"), figures(rest)],
  ];
  return el(spec, firstOf(items, items.length > most ? most - 1 : most, line, restLabel));
}
