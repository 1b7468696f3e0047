// `ts-timed/otel`. This entry starts no output.
export { metricProducer } from "../exporters/otel.ts";
export { spanSink } from "../exporters/span-sink.ts";
