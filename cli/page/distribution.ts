// How long one row's calls took: large with its percentiles, or small for the table.
import * as Plot from "@observablehq/plot";
import { h } from "preact";
import { bucketOf, bucketStart, sampleCount } from "../../runtime/model/histogram.ts";
import type { Row } from "../../runtime/model/types.ts";
import { formatFigure } from "../../runtime/text/columns.ts";
import { formatDuration } from "../../runtime/text/format.ts";
import { type Child, el } from "./dom.ts";
import { logRange, logTicks, plot, type Range, TIP_STYLE } from "./plot.ts";
import { counted, percent, tickTime } from "./words.ts";

/** The widest bucket, on a logarithmic axis. */
const LEAST_STEP = Math.log(bucketStart(1) / bucketStart(0));
/** So that a single slow call shows beside a million quick ones. A bar that is raised to this is drawn pale. */
const LEAST_HEIGHT = 0.025;
const SHORTEST_MS = bucketStart(0);

interface Bar {
  from: number;
  to: number;
  count: number;
  /** From 0 to 1. */
  height: number;
}

export function timeRange(rows: Row[]): Range {
  return logRange(
    rows.flatMap(({ minMs, maxMs }) => [Math.max(minMs, SHORTEST_MS), Math.max(maxMs, SHORTEST_MS)]),
    2,
  );
}

/** Bars hold whole buckets, and so differ a little in width. It is a bar's area that stands for its calls. */
function barsOf({ histogram }: Row, [low, high]: Range, most: number): Bar[] {
  const step = Math.max(LEAST_STEP, Math.log(high / low) / most);
  const counts = new Map<number, number>();
  for (const [bucket, count] of histogram) {
    const index = Math.floor(Math.log(bucketStart(bucket + 0.5)) / step);
    counts.set(index, (counts.get(index) ?? 0) + count);
  }
  const edge = (index: number): number => {
    const exact = Math.exp(index * step);
    const bucket = bucketOf(exact);
    return bucketStart(bucketStart(bucket + 0.5) < exact ? bucket + 1 : bucket);
  };
  const bars = [...counts].map(([index, count]) => {
    const [from, to] = [edge(index), edge(index + 1)];
    return { from, to, count, height: count / Math.log(to / from) };
  });
  const tallest = Math.max(...bars.map((bar) => bar.height));
  return bars.map((bar) => ({ ...bar, height: Math.max(LEAST_HEIGHT, bar.height / tallest) }));
}

export function distribution(row: Row): Child {
  const range = timeRange([row]);
  const samples = sampleCount(row.histogram);
  const marks = (["p50", "p90", "p99"] as const).map((title, index) => ({
    ms: Math.max(row[`${title}Ms`], SHORTEST_MS),
    text: `${title} ${formatFigure(row, title)}`,
    top: 1.42 - index * 0.13,
  }));
  const tip = ({ from, to, count }: Bar): string =>
    `${formatDuration(from === SHORTEST_MS ? 0 : from)} to ${formatDuration(to)}\n${counted(count, "call")}, ${percent(count / samples)}`;
  const fillOpacity = (bar: Bar): number => (bar.height > LEAST_HEIGHT ? 1 : 0.4);
  const drawn = plot(200, (width) => {
    const bars = barsOf(row, range, Math.min(width / 7, 24 + 1.5 * Math.sqrt(samples)));
    const area = { x1: "from", x2: "to", y1: 0, y2: "height" };
    return {
      marginLeft: 12,
      marginRight: 70,
      marginTop: 8,
      ariaLabel: "distribution of call times",
      x: { type: "log", domain: range },
      y: { domain: [0, 1.42], axis: null },
      marks: [
        Plot.axisX(logTicks(range, width / 80), { text: tickTime, label: null }),
        Plot.rect(bars, { ...area, fill: "var(--accent)", fillOpacity, insetRight: 1 }),
        Plot.ruleY([0], { stroke: "var(--line)" }),
        Plot.ruleX(marks, { x: "ms", y1: 0, y2: "top", stroke: "var(--ink)", strokeDasharray: "2,3" }),
        Plot.text(marks, { x: "ms", y: "top", text: "text", fill: "var(--ink)", textAnchor: "start", dx: 5, dy: 2 }),
        Plot.tip(bars, Plot.pointerX({ ...area, title: tip, ...TIP_STYLE })),
      ],
    };
  });
  const caption = `How long each of ${counted(samples, "timed call")} took, on a logarithmic axis. A pale bar holds too few calls to show at its true height.`;
  return el("div.distribution", drawn, el("p.caption", caption));
}

/** All rows share `range`, so that their shapes line up in the table. */
export function sparkline(row: Row, range: Range): Child {
  const x = (ms: number): string => ((140 * Math.log(ms / range[0])) / Math.log(range[1] / range[0])).toFixed(1);
  const outline = barsOf(row, range, 64).map(
    ({ from, to, height }) => `M${x(from)} 18V${(18 - Math.max(1.5, height * 18)).toFixed(1)}H${x(to)}V18z`,
  );
  return h("svg", { viewBox: "0 0 140 18", preserveAspectRatio: "none" }, h("path", { d: outline.join("") }));
}

export function sparklineTitle(range: Range): Child {
  const ends = range.map((ms) => el("span", tickTime(Number(ms.toPrecision(1)))));
  return el("th.spark", { title: "Each row's calls, all on one logarithmic scale" }, el("div", ends));
}
