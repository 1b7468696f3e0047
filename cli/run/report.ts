// Merges what the program's processes and threads have written, and shows it.
import fs from "node:fs";
import path from "node:path";
import { hasCalls } from "../../runtime/model/figures.ts";
import type { Snapshot } from "../../runtime/model/types.ts";
import { causeOf, Failure, say } from "../failure.ts";
import { NO_TERMINAL, print, save, terminalAt } from "../output.ts";
import { render } from "../report/render.ts";
import { readMerged } from "../snapshots/read.ts";
import type { Request } from "./arguments.ts";
import { hasWritten, snapshotsIn } from "./folder.ts";
import { overview } from "./overview.ts";
import type { Program } from "./program.ts";
import type { Entry } from "./roster.ts";
import type { Ending } from "./supervise.ts";

/** In lines. `usual` is for a file or a pipe, and `reserved` for the command's echo and the next prompt. */
const SCREEN = { least: 20, usual: 40, most: 50, reserved: 3 };

/** Fails before the program runs, and not when its figures are waiting to be written. */
export function checkWritable(out: string, program: string | undefined): void {
  let place = path.resolve(out);
  try {
    while (!fs.statSync(place, { throwIfNoEntry: false })) place = path.dirname(place);
    fs.accessSync(place, fs.constants.W_OK);
  } catch (error) {
    throw new Failure(`cannot write ${out}: ${causeOf(error)}`);
  }
  if (place !== path.resolve(out)) return;
  if (fs.statSync(place).isDirectory()) throw new Failure(`cannot write ${out}: it is a folder`);
  if (fs.statSync(place).isFile() && fs.realpathSync(place) === program) {
    throw new Failure(`${out}: --out would overwrite the program`);
  }
}

function whyNothing({ selection, isCommand }: Request, { limits }: Program, { status }: Ending): string {
  if (process.env.TIMED_BUILD?.trim().toLowerCase() === "off") return "nothing was timed, since TIMED_BUILD is off";
  const which = { all: "function", exported: "exported function" }[selection.auto] ?? "tagged function";
  const where = selection.include ? `in ${selection.include}` : "of the project";
  const sentences = [
    `nothing was timed: no ${which} ${where} was called`,
    status ? limits : "Top-level code is in no function",
    isCommand &&
      "A command has to start Node with $NODE_OPTIONS kept, and code that Jest or Vitest compiles needs the plugin",
  ];
  return sentences.filter(Boolean).join(". ");
}

const WHY_LOST: Record<Entry["state"], string> = {
  killed: "was ended before it could write its figures",
  ended: "could not write its figures to the temporary folder",
  running: "did not write its figures when it was asked to",
};

/** A tool is left out: it may hand its process to a binary. */
function whatIsLost(processes: Entry[], snapshots: string[]): string[] {
  const lost = processes.filter(({ pid, script }) => !hasWritten(snapshots, pid) && !script.includes("node_modules"));
  return Object.entries(WHY_LOST).flatMap(([state, why]) => {
    const [first, ...others] = lost.filter((entry) => entry.state === state);
    if (!first) return [];
    const name = first.script ? path.relative("", first.script) : `process ${first.pid}`;
    return `${others.length === 0 ? name : `each of ${others.length + 1} processes, such as ${name},`} ${why}`;
  });
}

function screenHeight(stream: NodeJS.WriteStream): number {
  const rows = (stream.isTTY && stream.rows) || SCREEN.usual;
  return Math.min(SCREEN.most, Math.max(SCREEN.least, rows - SCREEN.reserved));
}

function piecesOf(snapshot: Snapshot, { program, report, stream, isOverview }: Request): ReturnType<typeof render> {
  const { format, column, top, out } = report;
  const terminal = out ? NO_TERMINAL : terminalAt(process[stream]);
  const view = { column, top, terminal, sources: [program.join(" ")], warn: say };
  if (!isOverview) return render(snapshot, format, view);
  const lines = overview(
    snapshot,
    { ...view, top: top ?? (out ? Infinity : undefined) },
    screenHeight(process[stream]),
  );
  return [out ? "" : "\n", lines.join("\n"), "\n"];
}

export async function showReport(folder: string, request: Request, program: Program, ending: Ending): Promise<void> {
  const files = snapshotsIn(folder);
  const snapshot = await readMerged(files);
  const { out } = request.report;
  const isEmpty = !hasCalls(snapshot);
  if (out) {
    try {
      save(out, piecesOf({ ...snapshot, tree: snapshot.tree ?? [] }, request));
      say(`wrote ${out}`);
    } catch (error) {
      // The run may have been long, so its figures are shown in the only way left.
      const report = { ...request.report, out: undefined };
      await showReport(folder, { ...request, isOverview: true, report }, program, ending);
      throw error;
    }
  } else if (!isEmpty) await print(piecesOf(snapshot, request), process[request.stream]);
  const lost = whatIsLost(ending.processes, files);
  for (const line of lost) say(line);
  if (lost.length === 0 && isEmpty) say(whyNothing(request, program, ending));
  const running = ending.processes.filter(({ state }) => state === "running").length;
  if (running > 0) {
    say(
      `${running === 1 ? "1 process is" : `${running} processes are`} still running. The report has the figures so far`,
    );
  }
}
