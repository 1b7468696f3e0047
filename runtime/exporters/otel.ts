// A metric producer for the OpenTelemetry SDK. This file builds the SDK's objects by hand, and does not import it.

import { snapshot } from "../calls/snapshot.ts";
import { isUnfollowed } from "../model/figures.ts";
import { now } from "../platform/clock.ts";
import { periodStartMs } from "../record/run.ts";
import { BOUNDS_SECONDS, DESCRIPTIONS, type Naming, type Series, seriesOf } from "./series.ts";

// Members of the SDK's enums DataPointType, ValueType and AggregationTemporality.
const HISTOGRAM = 0;
const GAUGE = 2;
const SUM = 3;
const INT = 0;
const DOUBLE = 1;
const CUMULATIVE = 1;

const NAMING: Naming = {
  own: {
    name: "code.function.name",
    file: "code.file.path",
    line: "code.line.number",
    ordinal: "timed.ordinal",
    by: "timed.by",
  },
  kind: "timed.kind",
  legalName: (key) => key,
};

/** The reader puts its own resource in the place of this one. */
const NO_RESOURCE = { attributes: {}, getRawAttributes: () => [], merge: (other: unknown) => other };

type HrTime = [seconds: number, nanoseconds: number];

function hrTime(epochMs: number): HrTime {
  return [Math.floor(epochMs / 1000), Math.floor((epochMs % 1000) * 1e6)];
}

function distribution({ row, counts, count, sumSeconds }: Series): object {
  return {
    buckets: { boundaries: [...BOUNDS_SECONDS], counts },
    count,
    sum: sumSeconds,
    ...(count > 0 && { min: row.minMs / 1000, max: row.maxMs / 1000 }),
  };
}

function metricsOf(all: Series[], startTime: HrTime, endTime: HrTime): object[] {
  const metric = (name: keyof typeof DESCRIPTIONS, unit: string, valueType: number, read: (of: Series) => unknown) => ({
    descriptor: { name: `timed.${name}`, description: DESCRIPTIONS[name], unit, valueType },
    aggregationTemporality: CUMULATIVE,
    dataPoints: all
      .map((series) => ({ attributes: series.labels, startTime, endTime, value: read(series) }))
      .filter(({ value }) => value !== null),
  });
  const unfollowed = metric("unfollowed", "1", INT, ({ row }) => (isUnfollowed(row) ? 1 : null));
  return [
    { ...metric("duration", "s", DOUBLE, distribution), dataPointType: HISTOGRAM },
    { ...metric("calls", "{call}", INT, ({ row }) => row.calls), dataPointType: SUM, isMonotonic: true },
    { ...metric("errors", "{error}", INT, ({ row }) => row.errors), dataPointType: SUM, isMonotonic: true },
    { ...metric("self_busy", "s", DOUBLE, (series) => series.selfBusySeconds), dataPointType: SUM, isMonotonic: true },
    ...(unfollowed.dataPoints.length > 0 ? [{ ...unfollowed, dataPointType: GAUGE }] : []),
  ];
}

/**
 * Gives this thread's figures to a metric reader: `new PeriodicExportingMetricReader({ exporter, metricProducers })`.
 *
 * The metrics are always cumulative, because the SDK applies neither views nor a preference for deltas to a producer.
 * For a backend that takes only deltas, convert them in a collector.
 */
// biome-ignore lint/suspicious/noExplicitAny: naming the SDK's result type would make users' type checks need the SDK.
export function metricProducer(): { collect(): Promise<any> } {
  let resetAtMs: number | undefined;
  let startEpochMs = 0;
  let endEpochMs = 0;
  return {
    async collect() {
      // A backend knows a reset by a new start time, so the time is fixed until the next reset, and follows the last point.
      if (resetAtMs !== periodStartMs()) {
        resetAtMs = periodStartMs();
        startEpochMs = Math.max(endEpochMs, Date.now() - (now() - resetAtMs));
      }
      endEpochMs = Math.max(startEpochMs, Date.now());
      const all = seriesOf(snapshot().functions, NAMING);
      const metrics = metricsOf(all, hrTime(startEpochMs), hrTime(endEpochMs));
      const scopeMetrics = all.length > 0 ? [{ scope: { name: "ts-timed" }, metrics }] : [];
      return { resourceMetrics: { resource: NO_RESOURCE, scopeMetrics }, errors: [] };
    },
  };
}
