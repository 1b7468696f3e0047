// The parts that the cards are made of. Preact keeps the document in step with them.
import type { Signal } from "@preact/signals";
import { type AllHTMLAttributes, h, isValidElement, type JSX, options } from "preact";
import { useLayoutEffect, useState } from "preact/hooks";
import type { Place } from "../../runtime/model/types.ts";
import { formatPlace, nodeName } from "../../runtime/text/format.ts";
import { number } from "./words.ts";

export type Child = JSX.Element | string | false | undefined | Child[];
type Attributes = AllHTMLAttributes<HTMLElement> & { "data-column"?: string };

const OPENED_AT_A_TIME = 100;

// A change of a signal is drawn at once, so that the next statement can scroll to the result or focus it.
options.debounceRendering = (draw) => draw();

/** A part of the page that is drawn again whenever a signal that `view` reads has changed. */
export function live(view: () => Child): Child {
  return h(view, {});
}

function isAttributes(value: Attributes | Child): value is Attributes {
  return typeof value === "object" && !Array.isArray(value) && !isValidElement(value);
}

/** `el("td.figure", { title }, …)` makes an element with classes. A string only ever becomes text, never markup. */
export function el(spec: string, first?: Attributes | Child, ...rest: Child[]): JSX.Element {
  const [tag, ...classes] = spec.split(".");
  const [attributes, children] = isAttributes(first) ? [first, rest] : [{}, [first, ...rest]];
  return h(tag, { class: classes.join(" ") || undefined, ...attributes }, ...children);
}

export function widthOf(share: number, background?: string): Attributes {
  return { style: { width: `${Math.min(100, 100 * share)}%`, background } };
}

/** One entry of a `dl`. */
export function fact(term: string, value: string): Child {
  return el("div", el("dt", term), el("dd", value));
}

/** Takes the meaning of each colour, by the name of its variable in the style sheet. */
export function legend(titles: Record<string, string>): Child {
  const key = (name: string): Child => el("span.key", { style: { "--colour": `var(--${name})` } }, titles[name]);
  return el("span.legend", Object.keys(titles).map(key));
}

/** A button that gives way to `content`. The first element of that takes the focus. */
function Opener({ label, content }: { label: Child; content(): Child }): Child {
  const [before, setBefore] = useState<Element | null>(null);
  useLayoutEffect(() => {
    const first = before?.nextElementSibling as HTMLElement | undefined;
    if (first && first.tabIndex < 0) first.tabIndex = -1;
    first?.focus({ preventScroll: true });
  }, [before]);
  if (before) return content();
  return el("button.rest", { onClick: (event) => setBefore(event.currentTarget.previousElementSibling) }, label);
}

/** Lines for the first items, and a button for the rest, which gives way to their lines. */
export function firstOf<T>(items: T[], most: number, line: (item: T) => Child, label: (rest: T[]) => Child): Child {
  const rest = items.slice(most);
  const content = (): Child => firstOf(rest, OPENED_AT_A_TIME, line, label);
  return [items.slice(0, most).map(line), rest.length > 0 && h(Opener, { label: label(rest), content })];
}

/** Raises `shown` by `step`, until it is `all`. */
export function moreButton(shown: Signal<number>, all: number, step: number): Child {
  const left = all - shown.value;
  return left > 0 && el("button.more", { onClick: () => (shown.value += step) }, `Show more (${number(left)} left)`);
}

/** Text that may be cut short, with all of it in a tooltip. */
export function clipped(spec: string, text: string, title = text): Child {
  return el(`${spec}.clipped`, { title }, text);
}

/** A function's name, with its place in the tooltip. */
export function placeLabel(place: Place): Child {
  return clipped("span.name", nodeName(place), `${nodeName(place)}\n${formatPlace(place)}`);
}

/** Our own prose, in which backticks mark code. */
export function prose(spec: string, text: string): Child {
  return el(spec, ...text.split("`").map((part, index) => (index % 2 ? el("code", part) : part)));
}

export function card(title: string, caption: string, ...children: Child[]): Child {
  return el("section.card", el("h2", title), prose("p.caption", caption), children);
}
