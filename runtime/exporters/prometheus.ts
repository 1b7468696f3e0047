// Prometheus's text format, version 0.0.4.

import { snapshot } from "../calls/snapshot.ts";
import { isUnfollowed } from "../model/figures.ts";
import type { Snapshot } from "../model/types.ts";
import { upgraded } from "../model/upgrade.ts";
import { BOUNDS_SECONDS, DESCRIPTIONS, type Naming, type Series, seriesOf } from "./series.ts";

const NAMING: Naming = {
  own: { name: "function", file: "file", line: "line", ordinal: "ordinal", by: "by" },
  kind: "kind",
  legalName(key) {
    const name = key.replace(/\W/gu, "_");
    return /^(\d|__|(le|quantile|job|instance|)$)/.test(name) ? `label_${name}` : name;
  },
};

const UPPER_BOUNDS = [...BOUNDS_SECONDS.map(String), "+Inf"];

function labelText({ labels }: Series): string {
  const escaped = (value: string): string => value.replace(/["\\]/g, "\\$&").replaceAll("\n", "\\n");
  return Object.entries(labels)
    .map(([name, value]) => `${name}="${escaped(String(value))}"`)
    .join();
}

function histogramLines(name: string, labels: string, { counts, count, sumSeconds }: Series): string {
  let soFar = 0;
  const buckets = counts.map((each, index) => {
    soFar += each;
    return `${name}_bucket{${labels},le="${UPPER_BOUNDS[index]}"} ${soFar}\n`;
  });
  return `${buckets.join("")}${name}_sum{${labels}} ${sumSeconds}\n${name}_count{${labels}} ${count}\n`;
}

/** The lines of a metric that has one value for each series, or none where `read` gives `null`. */
function valueLines(read: (series: Series) => number | null): typeof histogramLines {
  return (name, labels, series) => (read(series) === null ? "" : `${name}{${labels}} ${read(series)}\n`);
}

/**
 * The figures of this thread, or of a snapshot, for a `/metrics` route. The text can be appended to other metrics.
 *
 * A function's series appear once a call has ended. The histogram holds only timed calls, is not scaled up, and counts
 * each level of a recursion in full. If the snapshot is a merge, keep each ended worker in it, or the counters fall.
 */
export function prometheusText(of: Snapshot = snapshot()): string {
  const all = seriesOf(upgraded(of).functions, NAMING);
  const labels = all.map(labelText);
  const family = (name: string, type: string, help: string, lines: typeof histogramLines): string =>
    `# HELP ${name} ${help}\n# TYPE ${name} ${type}\n${all.map((each, i) => lines(name, labels[i], each)).join("")}`;
  const counter = (name: string, help: string, read: (series: Series) => number | null): string =>
    family(`timed_${name}_total`, "counter", help, valueLines(read));
  const hasUnfollowed = all.some(({ row }) => isUnfollowed(row));
  const unfollowed = valueLines(({ row }) => (isUnfollowed(row) ? 1 : null));
  return [
    family("timed_duration_seconds", "histogram", DESCRIPTIONS.duration, histogramLines),
    counter("calls", DESCRIPTIONS.calls, ({ row }) => row.calls),
    counter("errors", DESCRIPTIONS.errors, ({ row }) => row.errors),
    counter("self_busy_seconds", DESCRIPTIONS.self_busy, (series) => series.selfBusySeconds),
    hasUnfollowed ? family("timed_unfollowed", "gauge", DESCRIPTIONS.unfollowed, unfollowed) : "",
  ].join("");
}
