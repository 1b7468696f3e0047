// All that the sources in `io/` may use of the runtime. They are built apart, and loaded only for the output word `io`.
import { choosePath } from "../../calls/attach.ts";
import { addFunction, LiveRow, recording } from "../../calls/functions.ts";
import { ioPlace } from "../../model/io.ts";
import { OTHER } from "../../model/tree.ts";
import type { IoKind } from "../../model/types.ts";
import { now } from "../../platform/clock.ts";
import { IoParts } from "../../record/io-parts.ts";
import { type Asker, bind, currentAsker, enterContext } from "./asker.ts";
import { IoCall } from "./io-call.ts";

export type { Asker, IoCall };

/** Of one kind. Later names share the row `(other)`. */
const MOST_ROWS = 1000;

export class Recorder {
  isOn = false;
  readonly now: typeof now = now;
  readonly asker: typeof currentAsker = currentAsker;
  readonly bind: typeof bind = bind;
  readonly enterContext: typeof enterContext = enterContext;
  readonly parts: IoParts = new IoParts();
  private readonly rows = new Map<IoKind, Map<string, LiveRow>>();

  /** Gives nothing while nothing is being recorded. `startMs` is for a call that is known to have begun earlier. */
  begin(kind: IoKind, name: string, asker: Asker, startMs?: number): IoCall | undefined {
    if (!this.isOn || !recording.isOn) return undefined;
    const row = this.rows.get(kind)?.get(name) ?? this.addRow(kind, name);
    return new IoCall(row, this.parts).beginFor(asker, startMs);
  }

  private addRow(kind: IoKind, given: string): LiveRow {
    const rows = this.rows.get(kind) ?? new Map<string, LiveRow>();
    // A copy, because a slice keeps alive the whole string that it was cut from.
    const name = rows.size < MOST_ROWS ? [...given].join("") : OTHER.name;
    const known = rows.get(name);
    if (known) return known;
    const place = ioPlace({ kind, name });
    const row = new LiveRow(addFunction({ ...place, kind: "pausing" }, place), null);
    choosePath(row);
    this.rows.set(kind, rows.set(name, row));
    return row;
  }
}
