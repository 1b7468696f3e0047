// Time against a numeric `by`, for each function that has one.
import * as Plot from "@observablehq/plot";
import { signal } from "@preact/signals";
import { h } from "preact";
import { sumOf } from "../../runtime/model/figures.ts";
import type { Row } from "../../runtime/model/types.ts";
import { formatFigure } from "../../runtime/text/columns.ts";
import { formatPlace, nodeName } from "../../runtime/text/format.ts";
import { describeGrowth, fitGrowth, type Growth } from "../report/growth.ts";
import { quantile } from "../snapshots/quantile.ts";
import { logRange, logTicks, PLOT_STYLE, type Range, TIP_STYLE } from "./axes.ts";
import { type Child, card, clipped, el, live, moreButton, Responsive } from "./dom.ts";
import { counted, number, tickTime } from "./words.ts";

const AT_FIRST = 6;
const AT_A_TIME = 24;
const compact = new Intl.NumberFormat("en", { notation: "compact", maximumSignificantDigits: 4 });

interface Dot {
  n: number;
  ms: number;
  low: number;
  high: number;
  row: Row;
}

function isPlotted(row: Row): boolean {
  return typeof row.by === "number" && row.histogram.length > 0;
}

/** The range of each axis that is logarithmic. */
type LogRanges = Record<"n" | "time", Range | undefined>;

/** An axis is logarithmic where it can be, because a power is then a straight line. */
function logRanges(dots: Dot[]): LogRanges {
  const ifUsable = ([low, high]: Range): Range | undefined =>
    low > 0 && high / low >= 3 && high / low < 1e30 ? [low, high] : undefined;
  const ns = dots.map((dot) => dot.n);
  const times = dots.flatMap((dot) => [dot.low, dot.ms, dot.high]);
  // At least a tenfold range, or the noise of a constant time would look like a trend.
  return { n: ifUsable(logRange(ns, 1)), time: ifUsable(logRange(times, 10)) };
}

function describeAxes({ n, time }: LogRanges): string {
  if (n && time) return "both axes are logarithmic";
  if (n || time) return `the ${n ? "n" : "time"} axis is logarithmic`;
  return "both axes are linear";
}

function axis(
  domain: Range | undefined,
  mostTicks: number,
): { scale: Plot.ScaleOptions; ticks: { ticks: number | number[]; label: null } } {
  if (!domain) return { scale: { nice: true }, ticks: { ticks: mostTicks - 2, label: null } };
  return { scale: { type: "log", domain }, ticks: { ticks: logTicks(domain, mostTicks), label: null } };
}

function curve({ points, scale, exponent }: Growth): { n: number; ms: number }[] {
  const [first, last] = [points[0].n, points[points.length - 1].n];
  const ns = Array.from({ length: 33 }, (_, step) => first * (last / first) ** (step / 32));
  return ns.map((n) => ({ n, ms: scale * n ** exponent }));
}

function plot(dots: Dot[], ranges: LogRanges, growth: Growth | undefined, width: number, height: number): Element {
  const tip = ({ n, row }: Dot): string =>
    `n = ${number(n)}\np50 ${formatFigure(row, "p50")}\n${counted(row.calls, "call")}`;
  const isLarge = dots.some(({ n }) => Math.abs(n) >= 1e5);
  const [x, y] = [axis(ranges.n, width / 62), axis(ranges.time, 5)];
  return Plot.plot({
    width,
    height,
    marginLeft: 50,
    marginRight: 14,
    marginTop: 10,
    marginBottom: 24,
    style: PLOT_STYLE,
    ariaLabel: "time against the value of by",
    x: x.scale,
    y: y.scale,
    marks: [
      Plot.gridY({ ticks: y.ticks.ticks }),
      Plot.axisY({ ...y.ticks, text: tickTime, tickSize: 0 }),
      Plot.axisX({ ...x.ticks, text: (n) => (isLarge ? compact.format(n) : number(n)) }),
      Plot.ruleX(dots, { x: "n", y1: "low", y2: "high", stroke: "var(--accent)", strokeOpacity: 0.4, strokeWidth: 2 }),
      growth && Plot.line(curve(growth), { x: "n", y: "ms", stroke: "var(--second)", strokeWidth: 2 }),
      Plot.dot(dots, { x: "n", y: "ms", fill: "var(--accent)", r: dots.length > 30 ? 2.2 : 3.5 }),
      Plot.tip(dots, Plot.pointer({ x: "n", y: "ms", title: tip, ...TIP_STYLE })),
    ],
  });
}

function figure(rows: Row[]): Child {
  const dots = rows
    .filter(isPlotted)
    .map((row): Dot => ({ n: Number(row.by), ms: row.p50Ms, low: quantile(row, 0.1), high: row.p90Ms, row }));
  const ranges = logRanges(dots);
  const fit = fitGrowth(dots);
  const growth = typeof fit === "string" ? undefined : fit;
  const unplotted = sumOf(rows, (row) => (isPlotted(row) ? 0 : row.calls));
  const notes = [
    formatPlace(rows[0]),
    typeof fit === "string" && fit,
    growth && `exponent ${growth.exponent.toFixed(2)} ± ${growth.doubt.toFixed(2)}`,
    growth && growth.points.length < dots.length && `fitted from n = ${number(growth.points[0].n)} up`,
    unplotted > 0 && `leaves out ${counted(unplotted, "call")} with other values`,
    describeAxes(ranges),
  ];
  return el(
    "figure",
    el(
      "figcaption",
      clipped("span.name", nodeName(rows[0])),
      growth ? el("span.fit", describeGrowth(growth)) : el("span.fit.none", "no fit"),
    ),
    h(Responsive, { height: 170, draw: (width, height) => plot(dots, ranges, growth, width, height) }),
    el("p.caption", notes.filter(Boolean).join(" · ")),
  );
}

/** Takes the rows of each function, costliest first. */
export function growthCard(functions: Row[][]): Child {
  const plotted = functions.filter((rows) => rows.filter(isPlotted).length > 1);
  const shown = signal(AT_FIRST);
  const figures = live(() => el("div.figures", plotted.slice(0, shown.value).map(figure)));
  const more = live(() => moreButton(shown, plotted.length, AT_A_TIME));
  const caption =
    "A dot is the median call at one n, the value of `by`. The upright line through it reaches from p10 to p90, and an orange line is a fit.";
  return plotted.length > 0 && card("How time grows", caption, figures, more);
}
