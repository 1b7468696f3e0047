// `ts-timed`: the API.
import { start } from "../api/start.ts";

export { type Configuration, configure } from "../api/configure.ts";
export { type Measurement, measure } from "../api/measure.ts";
export { merge } from "../api/merge.ts";
export { report } from "../api/report.ts";
export { addSink, flush, type SinkOptions } from "../api/sinks.ts";
export { reset, snapshot } from "../calls/snapshot.ts";
export type { Call, EndedCall, Frame, Line, Row, Sink, Snapshot, TreeNode } from "../model/types.ts";

start();
