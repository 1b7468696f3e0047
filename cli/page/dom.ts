import type { Place } from "../../runtime/model/types.ts";
import { formatPlace } from "../../runtime/text/format.ts";
import { nodeName } from "../../runtime/text/tree.ts";

export type Child = Node | string | false | undefined;

/** `el("td.figure", …)` makes an element with classes. A string only ever becomes text, never markup. */
export function el(spec: string, ...children: Child[]): HTMLElement {
  const [tag, ...classes] = spec.split(".");
  const element = document.createElement(tag);
  if (classes.length > 0) element.className = classes.join(" ");
  element.append(...children.filter((child) => child !== false && child !== undefined));
  return element;
}

export function withWidth(share: number, element: HTMLElement): HTMLElement {
  element.style.width = `${Math.min(100, 100 * share)}%`;
  return element;
}

/** One entry of a `dl`. */
export function fact(term: string, value: string): HTMLElement {
  return el("div", el("dt", term), el("dd", value));
}

export function button(spec: string, onClick: () => void, ...children: Child[]): HTMLElement {
  const element = el(spec, ...children);
  element.addEventListener("click", onClick);
  return element;
}

const OPENED_AT_A_TIME = 100;

/** Lines for the first items, and a button for the rest, which gives way to their lines. */
export function firstOf<Item>(
  items: Item[],
  most: number,
  line: (item: Item) => HTMLElement,
  restButton: (rest: Item[]) => HTMLElement,
): HTMLElement[] {
  const lines = items.slice(0, most).map(line);
  if (items.length <= most) return lines;
  const opener = restButton(items.slice(most));
  opener.addEventListener("click", () => {
    const opened = firstOf(items.slice(most), OPENED_AT_A_TIME, line, restButton);
    opener.replaceWith(...opened);
    if (opened[0].tabIndex < 0) opened[0].tabIndex = -1;
    opened[0].focus({ preventScroll: true });
  });
  return [...lines, opener];
}

export function searchBox(label: string, placeholder: string, onInput: () => void): HTMLInputElement {
  const input = Object.assign(document.createElement("input"), { type: "search", placeholder, ariaLabel: label });
  input.addEventListener("input", onInput);
  return input;
}

/** Text that may be cut short, with all of it in a tooltip. */
export function clipped(spec: string, text: string): HTMLElement {
  return Object.assign(el(`${spec}.clipped`, text), { title: text });
}

/** A function's name, with its place in the tooltip. */
export function placeLabel(place: Place): HTMLElement {
  const name = nodeName(place);
  return Object.assign(clipped("span.name", name), { title: `${name}\n${formatPlace(place)}` });
}

/** Our own prose, in which backticks mark code. */
export function prose(spec: string, text: string): HTMLElement {
  return el(spec, ...text.split("`").map((part, index) => (index % 2 ? el("code", part) : part)));
}

export function card(title: string, caption: string, ...children: Child[]): HTMLElement {
  return el("section.card", el("h2", title), prose("p.caption", caption), ...children);
}

/** Draws once the width is known, and again when it changes. */
export function responsive(height: number, draw: (width: number, height: number) => Element): HTMLElement {
  const holder = el("div.plot");
  holder.style.height = `${height}px`;
  const observer = new ResizeObserver(() => {
    if (!holder.isConnected) observer.disconnect();
    else if (holder.clientWidth > 0) holder.replaceChildren(draw(holder.clientWidth, height));
  });
  observer.observe(holder);
  return holder;
}
