// The whole run as one bar: timed functions, other code and idle time.
import { accountOf } from "../../runtime/model/run.ts";
import type { Snapshot } from "../../runtime/model/types.ts";
import { accountNotes } from "../../runtime/text/account.ts";
import { hasWait } from "../../runtime/text/table.ts";
import { coverageNotes } from "../profile/notes.ts";
import { el, prose, withWidth } from "./dom.ts";

const PARTS = [
  ["own", "timed functions", "timedMs"],
  ["other", "other code", "otherMs"],
  ["wait", "idle", "idleMs"],
] as const;

export function accountCard(snapshot: Snapshot): HTMLElement | undefined {
  const { run, functions } = snapshot;
  if (!run) return undefined;
  const account = accountOf(run, functions);
  const [line, ...notes] = accountNotes(snapshot, hasWait(functions));
  const parts = PARTS.map(([kind, , field]) => withWidth(account[field] / (run.wallMs || 1), el(`span.${kind}`)));
  const legend = el("span.legend", ...PARTS.map(([kind, title]) => el(`span.key.${kind}`, title)));
  return el(
    "section.card.account",
    el("h2", line),
    el("div.bar.split", ...parts),
    legend,
    ...[...notes, ...coverageNotes(snapshot)].map((note) => prose("p.caption", note)),
  );
}
