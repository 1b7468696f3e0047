// OpenTelemetry's instrumentation of http, Express and pg, with an exporter that only counts. Load it with `--require`.
const { registerInstrumentations } = require("@opentelemetry/instrumentation");
const { ExpressInstrumentation } = require("@opentelemetry/instrumentation-express");
const { HttpInstrumentation } = require("@opentelemetry/instrumentation-http");
const { PgInstrumentation } = require("@opentelemetry/instrumentation-pg");
const { BatchSpanProcessor, NodeTracerProvider } = require("@opentelemetry/sdk-trace-node");

const counts = {};
const counter = {
  onStart() {},
  onEnd({ instrumentationScope, name, parentSpanContext }) {
    const key = `${instrumentationScope.name.split("-").at(-1)}${parentSpanContext ? "" : " root"}`;
    if (!name.includes("connect")) counts[key] = (counts[key] ?? 0) + 1;
  },
};
const exporter = { export: (_spans, done) => done({ code: 0 }), async shutdown() {} };
new NodeTracerProvider({ spanProcessors: [counter, new BatchSpanProcessor(exporter)] }).register();
registerInstrumentations({
  instrumentations: [new HttpInstrumentation(), new ExpressInstrumentation(), new PgInstrumentation()],
});
// The instrumentation sees only `require`, and changes these in place for the program's `import`.
require("node:http");
require("express");

process.on("SIGINT", () => process.exit());
process.on("exit", () => console.error(`spans: ${JSON.stringify(counts)}`));
