// The part of the outputs that needs an operating system.
export { announceWanted, passToWorkers } from "./in-worker.ts";
export { startNdjson } from "./ndjson.ts";
export { resolveOutputPath, saveSnapshot } from "./path.ts";
export { startSignals } from "./signals.ts";
export { startTrace } from "./trace.ts";
