// Time against a numeric `by`, for each function that has one.
import * as Plot from "@observablehq/plot";
import { signal } from "@preact/signals";
import { sumOf } from "../../runtime/model/figures.ts";
import type { Row } from "../../runtime/model/types.ts";
import { formatFigure } from "../../runtime/text/columns.ts";
import { formatPlace, nodeName } from "../../runtime/text/format.ts";
import { describeGrowth, fitGrowth, type Growth } from "../report/growth.ts";
import { quantile } from "../snapshots/quantile.ts";
import { type Child, card, clipped, el, live, moreButton } from "./dom.ts";
import { logRange, logTicks, plot, type Range, TIP_STYLE } from "./plot.ts";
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

function scaleOf(domain: Range | undefined): Plot.ScaleOptions {
  return domain ? { type: "log", domain } : { nice: true };
}

function ticksOf(domain: Range | undefined, most: number): number | number[] {
  return domain ? logTicks(domain, most) : most - 2;
}

function curve({ points, scale, exponent }: Growth): { n: number; ms: number }[] {
  const [first, last] = [points[0].n, points[points.length - 1].n];
  const ns = Array.from({ length: 33 }, (_, step) => first * (last / first) ** (step / 32));
  return ns.map((n) => ({ n, ms: scale * n ** exponent }));
}

function layOut(dots: Dot[], ranges: LogRanges, growth: Growth | undefined, width: number): Plot.PlotOptions {
  const tip = ({ n, row }: Dot): string =>
    `n = ${number(n)}\np50 ${formatFigure(row, "p50")}\n${counted(row.calls, "call")}`;
  const isLarge = dots.some(({ n }) => Math.abs(n) >= 1e5);
  const [xTicks, yTicks] = [ticksOf(ranges.n, width / 62), ticksOf(ranges.time, 5)];
  return {
    marginLeft: 50,
    marginRight: 14,
    marginTop: 10,
    ariaLabel: "time against the value of by",
    x: scaleOf(ranges.n),
    y: scaleOf(ranges.time),
    marks: [
      Plot.gridY({ ticks: yTicks }),
      Plot.axisY({ ticks: yTicks, label: null, text: tickTime, tickSize: 0 }),
      Plot.axisX({ ticks: xTicks, label: null, text: (n) => (isLarge ? compact.format(n) : number(n)) }),
      Plot.ruleX(dots, { x: "n", y1: "low", y2: "high", stroke: "var(--accent)", strokeOpacity: 0.4, strokeWidth: 2 }),
      growth && Plot.line(curve(growth), { x: "n", y: "ms", stroke: "var(--second)", strokeWidth: 2 }),
      Plot.dot(dots, { x: "n", y: "ms", fill: "var(--accent)", r: dots.length > 30 ? 2.2 : 3.5 }),
      Plot.tip(dots, Plot.pointer({ x: "n", y: "ms", title: tip, ...TIP_STYLE })),
    ],
  };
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
    plot(170, (width) => layOut(dots, ranges, growth, width)),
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
