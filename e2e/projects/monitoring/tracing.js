// Sends the spans of two concurrent requests over OTLP.
import * as api from "@opentelemetry/api";
import { OTLPTraceExporter } from "@opentelemetry/exporter-trace-otlp-http";
import { BatchSpanProcessor, NodeTracerProvider } from "@opentelemetry/sdk-trace-node";
import { addSink } from "ts-timed";
import { spanSink } from "ts-timed/otel";

const exporter = new OTLPTraceExporter({ url: process.argv[2] });
const provider = new NodeTracerProvider({ spanProcessors: [new BatchSpanProcessor(exporter)] });
provider.register();
addSink(spanSink(api), { match: "{page,query}" });

const inSpan = (name, work) =>
  api.trace.getTracer("shop").startActiveSpan(name, (span) => work().finally(() => span.end()));
const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

/** @timed by=table label.team=billing */
async function query(table) {
  await sleep(5);
  if (table === "missing") throw new Error("a secret");
}

/** @timed */
async function unmatched() {
  await sleep(1).then(() => query("users"));
}

/** @timed */
async function page() {
  await unmatched();
  await inSpan("cache", () => query("missing").catch(() => {}));
  await api.context.with(api.ROOT_CONTEXT, () => query("jobs"));
}

await Promise.all([inSpan("GET /a", page), page()]);
await provider.shutdown();
