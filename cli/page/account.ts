// The whole run as one bar: timed functions, other code and idle time.
import { accountOf } from "../../runtime/model/run.ts";
import type { Snapshot } from "../../runtime/model/types.ts";
import { accountNotes } from "../../runtime/text/account.ts";
import { hasWait } from "../../runtime/text/columns.ts";
import { coverageNotes } from "../profile/notes.ts";
import { type Child, el, legend, prose } from "./dom.ts";
import { segments } from "./split.ts";

export function accountCard(snapshot: Snapshot): Child {
  const { run, functions } = snapshot;
  if (!run) return undefined;
  const { timedMs, otherMs, idleMs } = accountOf(run, functions);
  const [line, ...notes] = accountNotes(snapshot, hasWait(functions));
  return el(
    "section.card.account",
    el("h2", line),
    el("div.bar.split", segments({ own: timedMs, other: otherMs, wait: idleMs }, run.wallMs)),
    legend({ own: "timed functions", other: "other code", wait: "idle" }),
    [...notes, ...coverageNotes(snapshot)].map((note) => prose("p.caption", note)),
  );
}
