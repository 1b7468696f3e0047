// A line of a bar chart: a label, a bar, a time and a share.
import { button, el, withWidth } from "./dom.ts";
import { percent } from "./words.ts";

export interface Bar {
  label: HTMLElement;
  /** From 0 to 1. */
  share: number;
  figure?: string;
  onClick?: () => void;
}

/** `longest` is the share of a bar that fills the width. */
export function shareBar({ label, share, figure = "", onClick }: Bar, longest: number): HTMLElement {
  const bar = withWidth(share / longest, el("span.bar"));
  const cells = [label, bar, el("span.figure", figure), el("span.share", percent(share))];
  return onClick ? button("button", onClick, ...cells) : el("div", ...cells);
}

/** Stands for the items that have no bar yet. */
export function restButton(bar: Bar): HTMLElement {
  return el("button.rest", ...shareBar(bar, 1).children);
}
