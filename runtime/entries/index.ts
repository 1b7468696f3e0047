// `ts-timed`: the API.
import { start } from "../start.ts";

export { type Configuration, configure } from "../configure.ts";
export { type Measurement, measure } from "../measure.ts";
export { merge } from "../merge.ts";
export { report } from "../report.ts";
export { addSink, flush, type SinkOptions } from "../sinks.ts";
export { reset, snapshot } from "../snapshot.ts";
export type { Call, EndedCall, Row, Sink, Snapshot } from "../types.ts";

start();
