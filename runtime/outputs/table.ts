import { printable } from "../format.ts";
import { wrap } from "../grid.ts";
import { print, terminal, threadName } from "../host.ts";
import { type Output, registry } from "../registry.ts";
import { callsInProgress, snapshot } from "../snapshot.ts";
import { byCost, renderTable } from "../table.ts";
import type { Row } from "../types.ts";

export function headingFor(thread: string | undefined): string {
  return `ts-timed, ${thread}:\n`;
}

export function printRows(rows: Row[], heading: string, footnote = ""): void {
  const screen = terminal();
  const footer = footnote && `\n\n${wrap(footnote, screen.width).join("\n")}`;
  print(`\n${heading}${renderTable(byCost(rows), screen)}${footer}`);
}

/** Prints this thread's table, and names the calls that it lacks because they have not ended. */
export function printTable(): void {
  const unfinished = registry.functions
    .filter((fn) => callsInProgress(fn) > 0)
    .map((fn) => `${printable(fn.descriptor.name)} (${callsInProgress(fn)})`)
    .join(", ");
  const heading = threadName() ? headingFor(threadName()) : "";
  printRows(snapshot().functions, heading, unfinished && `Not finished, so not counted: ${unfinished}`);
}

export function tableOutput(): Output {
  let atSignal: string | undefined;
  return {
    destination: true,
    write(occasion) {
      if (occasion === "flush") return;
      // A signal is often followed by an exit, with nothing new to show.
      const figures = JSON.stringify(snapshot());
      if (figures !== atSignal) printTable();
      atSignal = occasion === "signal" ? figures : undefined;
    },
  };
}
