import { catchUp } from "../calls/attach.ts";
import { recording } from "../calls/functions.ts";
import type { Sink } from "../model/types.ts";
import { applyOutputList } from "../outputs/list.ts";
import { passToWorkers } from "../outputs/node/system.ts";
import { sinks } from "../outputs/sink.ts";
import { shared } from "../platform/shared.ts";

export interface Configuration {
  /** `false` stops recording, and `true` starts it again. `TIMED=off` wins. The outputs still write what they have. */
  enabled?: boolean;
  /**
   * The same list of words as `TIMED`, which wins. It replaces any earlier list, but one with `off` keeps the earlier
   * outputs. A stream that one list drops and a later one names starts with an empty file.
   */
  output?: string;
  /** Gets what a sink throws or rejects with. Default: one warning a sink. */
  onSinkError?: (error: unknown, sink: Sink) => unknown;
}

const TYPES: Record<string, string> = { enabled: "boolean", output: "string", onSinkError: "function" };

const given = shared("configuration", { enabled: true, listSaysOff: false, listIsFinal: false });

function switchRecording(): void {
  recording.isOn = given.enabled && !given.listSaysOff;
  catchUp();
}

/** `isFinal` is true for the list in `TIMED`, which no later list replaces. */
export function setOutputList(list: string, isFinal: boolean): void {
  if (given.listIsFinal) return;
  given.listIsFinal = isFinal;
  const applied = applyOutputList(list);
  if (!applied) return;
  given.listSaysOff = applied.isOff;
  switchRecording();
  recording.isFinal = isFinal && given.listSaysOff;
  if (!isFinal) passToWorkers(list);
}

/** Changes the settings that are given, and leaves the rest. */
export function configure(settings: Configuration): void {
  if (typeof settings !== "object" || settings === null) throw new TypeError("ts-timed: configure() takes an object");
  for (const [key, value] of Object.entries(settings)) {
    if (!Object.hasOwn(TYPES, key)) {
      throw new TypeError(`ts-timed: configure() has no setting "${key}". It takes ${Object.keys(TYPES).join(", ")}`);
    }
    if (value !== undefined && typeof value !== TYPES[key]) {
      throw new TypeError(`ts-timed: configure(): ${key} must be a ${TYPES[key]}, not ${typeof value}`);
    }
  }
  given.enabled = settings.enabled ?? given.enabled;
  switchRecording();
  if ("onSinkError" in settings) sinks.onError = settings.onSinkError;
  if (settings.output !== undefined) setOutputList(settings.output, false);
}
