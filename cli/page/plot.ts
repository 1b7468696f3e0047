// What the plots share: their frame, and their logarithmic axes.
import * as Plot from "@observablehq/plot";
import { type Child, el } from "./dom.ts";

export type Range = [low: number, high: number];

/** Round values for a logarithmic axis: as many as fit, up to `most`. */
export function logTicks([low, high]: Range, most: number): number[] {
  const [first, last] = [Math.floor(Math.log10(low)), Math.ceil(Math.log10(high))];
  const decades = Array.from({ length: last - first + 1 }, (_, index) => first + index);
  const ticks = (leads: number[]): number[] =>
    decades.flatMap((power) => leads.map((lead) => Number(`${lead}e${power}`))).filter((at) => at >= low && at <= high);
  const choices = [[1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8], [1, 1.5, 2, 3, 5, 7], [1, 2, 5], [1, 3], [1]].map(ticks);
  const fitting = choices.find((each) => each.length <= most);
  const powers = choices[choices.length - 1];
  return fitting ?? powers.filter((_, index) => index % Math.ceil(powers.length / most) === 0);
}

/** The range of positive values with a margin, and so wide that its ends differ by at least a factor. */
export function logRange(values: number[], leastFactor: number): Range {
  const low = values.reduce((a, b) => Math.min(a, b));
  const high = values.reduce((a, b) => Math.max(a, b));
  const margin = Math.max((high / low) ** 0.05, Math.sqrt(leastFactor / (high / low)));
  return [low / margin, high * margin];
}

const STYLE = { font: "inherit", fontSize: "11px", color: "var(--muted)", overflow: "visible" };
export const TIP_STYLE = { fill: "var(--card)", stroke: "var(--muted)", fontSize: 12 };

/** Draws once the width is known, and again when it changes. */
export function plot(height: number, optionsFor: (width: number) => Plot.PlotOptions): Child {
  const observer = new ResizeObserver(([{ target }]) => {
    const width = target.clientWidth;
    if (width > 0)
      target.replaceChildren(Plot.plot({ ...optionsFor(width), width, height, marginBottom: 24, style: STYLE }));
  });
  const ref = (element: Element | null): void => (element ? observer.observe(element) : observer.disconnect());
  return el("div.plot", { ref, style: { height: `${height}px` } });
}
