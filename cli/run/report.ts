// Shows what the program's processes and threads have handed over.
import path from "node:path";
import { hasCalls } from "../../runtime/model/figures.ts";
import type { Snapshot } from "../../runtime/model/types.ts";
import { formatDuration } from "../../runtime/text/format.ts";
import { waitNotes } from "../../runtime/text/wait-notes.ts";
import { resolveSettings } from "../../transformer/core/settings.ts";
import { Failure, say } from "../failure.ts";
import { print, save } from "../output.ts";
import { GC_PACKAGE, NODE_PACKAGE, OWN_PACKAGE } from "../profile/frames.ts";
import { scriptFinder } from "../profile/scripts.ts";
import { workByPackage } from "../profile/work.ts";
import { render } from "../report/render.ts";
import { viewFor } from "../report/view.ts";
import { type Request, TIMED_BY_AUTO } from "./arguments.ts";
import { type Gathered, gather } from "./gather.ts";
import { Inbox } from "./inbox.ts";
import { overview } from "./overview.ts";
import { readNote } from "./processes.ts";
import type { Program } from "./program.ts";
import type { Ending } from "./supervise.ts";

/** In lines. `usual` is for a file or a pipe, and `reserved` for the command's echo and the next prompt. */
const SCREEN = { least: 20, usual: 40, most: 50, reserved: 3 };

/** For a run with no timed call. */
const LEAST_REPORTED_MS = { node: 200, other: 20 };

function whyNothing(
  { selection, isCommand, afterMs }: Request,
  { limits }: Program,
  { status }: Ending,
  { threads }: Gathered,
): string {
  if (process.env.TIMED_BUILD?.trim().toLowerCase() === "off") return "nothing was timed, since TIMED_BUILD is off";
  const where = selection.include ? `in ${selection.include}` : "of the project";
  const sentences = [
    `nothing was timed: no ${TIMED_BY_AUTO[selection.auto]} ${where} was called${afterMs === undefined ? "" : ` after the first ${formatDuration(afterMs)}`}`,
    status ? limits : "Top-level code is in no function",
    isCommand && threads === 0 && "A command has to start Node with $NODE_OPTIONS kept",
    isCommand &&
      threads > 0 &&
      "`--include node_modules/NAME` times a dependency, and code that Jest or Vitest compiles needs the plugin",
  ];
  return sentences.filter(Boolean).join(". ");
}

/** Any program has Node and us work for a while to start it. */
function hasWork(snapshot: Snapshot): boolean {
  if (waitNotes(snapshot, String).length > 0) return true;
  return workByPackage(snapshot.profile ?? []).some(({ package: name, ms }) =>
    name === NODE_PACKAGE || name === GC_PACKAGE
      ? ms >= LEAST_REPORTED_MS.node
      : name !== OWN_PACKAGE && ms >= LEAST_REPORTED_MS.other,
  );
}

function screenHeight(stream: NodeJS.WriteStream): number {
  const rows = (stream.isTTY && stream.rows) || SCREEN.usual;
  return Math.min(SCREEN.most, Math.max(SCREEN.least, rows - SCREEN.reserved));
}

function piecesOf({ snapshot, threads }: Gathered, request: Request, { file }: Program): ReturnType<typeof render> {
  const { program, format, top, out, stream, isOverview, afterMs } = request;
  const name = path.basename(program[0]); // Its arguments may be secrets.
  const view = { ...viewFor(request, [name], file ? [file] : []), isRun: true };
  if (!isOverview) return render(out ? { ...snapshot, tree: snapshot.tree ?? [] } : snapshot, format, view);
  const scope = { threads, afterMs };
  const lines = overview(snapshot, { ...view, top: top ?? (out ? Infinity : undefined) }, screenHeight(stream), scope);
  return [out ? "" : "\n", lines.join("\n"), "\n"];
}

export function inboxFor(folder: string, { hasProfile, afterMs }: Request): Inbox {
  return new Inbox({
    folder,
    findScript: scriptFinder(resolveSettings({}, process.cwd(), "loaded")),
    hasProfile,
    afterMs,
  });
}

async function show(gathered: Gathered, request: Request, program: Program): Promise<void> {
  const { snapshot } = gathered;
  const { out, stream } = request;
  if (out) {
    try {
      save(out, piecesOf(gathered, request, program));
      say(`wrote ${out}`);
    } catch (error) {
      // The run may have been long, so its figures are shown in the only way left.
      await show(gathered, { ...request, isOverview: true, out: undefined }, program);
      throw error;
    }
  } else if (hasCalls(snapshot) || hasWork(snapshot)) await print(piecesOf(gathered, request, program), stream);
}

export async function showReport(
  inbox: Inbox,
  folder: string,
  request: Request,
  program: Program,
  ending: Ending,
): Promise<void> {
  const { processes, running } = ending;
  const [refusal] = processes.flatMap(({ pid }) => readNote(folder, pid, "refused") ?? []);
  if (refusal) throw new Failure(refusal);
  const gathered = gather(inbox, folder, processes);
  const missing = [...gathered.lost, ...gathered.partial];
  const count = running === 1 ? "1 process is" : `${running} processes are`;
  try {
    await show(gathered, request, program);
  } finally {
    for (const line of missing) say(line);
    if (running > 0) say(`${count} still running. The report has the figures so far`);
  }
  const isWhole = gathered.lost.length === 0 && running === 0 && !gathered.snapshot.run?.cutShort;
  if (isWhole && !hasCalls(gathered.snapshot)) say(whyNothing(request, program, ending, gathered));
}
