import { callCounts, hasCalls } from "../model/figures.ts";
import type { Snapshot } from "../model/types.ts";
import { print } from "../platform/host.ts";
import { layOut } from "../platform/layout.ts";
import { snapshot } from "../record/snapshot.ts";
import { byCost } from "../text/table.ts";
import { defaultOutput, type Occasion, type Output } from "./output.ts";

/** `thread` names the one that the figures are of, if it is another. */
export function printTable(of: Snapshot, isDefault?: boolean, thread?: string): void {
  print(layOut(byCost(of), isDefault, thread));
}

export function writeDefaultTable(occasion: Occasion): void {
  const figures = occasion === "exit" && defaultOutput.isOn && snapshot();
  if (figures && hasCalls(figures)) printTable(figures, true);
}

/** Prints on every occasion but a flush. A signal is often followed by an exit, with nothing new to show. */
export function printWhenDue(show: (figures: Snapshot) => void): Output["write"] {
  let atSignal: string | undefined;
  return (occasion) => {
    if (occasion === "flush") return;
    const taken = snapshot();
    const figures = callCounts(taken);
    if (figures !== atSignal) show(taken);
    atSignal = occasion === "signal" ? figures : undefined;
  };
}

export function tableOutput(): Output {
  return { destination: { print: "table" }, write: printWhenDue(printTable) };
}
