// The part of the outputs that needs an operating system.

export { startIo } from "./io.ts";
export { startNdjson } from "./ndjson.ts";
export { resolveOutputPath, saveSnapshot } from "./path.ts";
export { announceWanted, passToWorkers } from "./sharing.ts";
export { startSignals } from "./signals.ts";
export { startTrace } from "./trace.ts";
