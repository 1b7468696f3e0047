// `ts-timed/otel`. It only reads the figures, so loading it starts no output.
export { metricProducer } from "../exporters/otel.ts";
