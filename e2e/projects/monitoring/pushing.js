// Exports twice over OTLP, with a reset between, and prints the snapshot behind the first.
import { OTLPMetricExporter } from "@opentelemetry/exporter-metrics-otlp-http";
import { resourceFromAttributes } from "@opentelemetry/resources";
import { MeterProvider, PeriodicExportingMetricReader } from "@opentelemetry/sdk-metrics";
import { reset, snapshot } from "ts-timed";
import { metricProducer } from "ts-timed/otel";
import { work } from "./work.built.js";

const reader = new PeriodicExportingMetricReader({
  exporter: new OTLPMetricExporter({ url: process.argv[2] }),
  metricProducers: [metricProducer()],
});
const provider = new MeterProvider({ readers: [reader], resource: resourceFromAttributes({ "service.name": "shop" }) });

work(1);
work(1);
console.log(JSON.stringify(snapshot()));
await provider.forceFlush();
reset();
work(1);
await provider.shutdown();
