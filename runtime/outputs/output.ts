import type { Observer } from "../calls/watching.ts";
import { shared } from "../platform/shared.ts";

export type Occasion = "flush" | "interval" | "signal" | "exit";

/** Where a worker's figures go if it is stopped before it can write them. */
export type Destination = { print: "table" | "tree" | "lines" | "pause-lines"; isDefault?: boolean } | { path: string };

/** The effect of one output word. */
export interface Output {
  observer?: Observer;
  write?(occasion: Occasion): void;
  close?(): void;
  destination?: Destination;
}

/** On until an output list or a sink replaces it: the first calls of each function, and the table at exit. */
export const defaultOutput: { isOn: boolean } = shared("default", { isOn: true });

/** In the order in which they are written. */
export const outputs: Output[] = shared("outputs", []);

export function removeOutput(output: Output): void {
  if (outputs.includes(output)) outputs.splice(outputs.indexOf(output), 1);
}
