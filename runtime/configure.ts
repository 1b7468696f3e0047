import { setUpChanged } from "./observe.ts";
import { applyOutput } from "./outputs/apply.ts";
import { registry } from "./registry.ts";
import type { Sink } from "./types.ts";

export interface Configuration {
  /** `false` stops recording, and `true` starts it again. `TIMED=off` wins. */
  enabled?: boolean;
  /** The same list of words as `TIMED`, which wins. It replaces any earlier list. */
  output?: string;
  /** Gets what a sink throws or rejects with. Default: one warning a sink. */
  onSinkError?: (error: unknown, sink: Sink) => unknown;
}

const TYPES: Record<string, string> = { enabled: "boolean", output: "string", onSinkError: "function" };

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
  registry.enabled = settings.enabled ?? registry.enabled;
  if ("onSinkError" in settings) registry.onSinkError = settings.onSinkError;
  if (settings.output !== undefined && !registry.outputIsFixed) applyOutput(settings.output);
  setUpChanged();
}
