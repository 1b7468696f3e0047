// Events on one track of a trace must nest. Track 0 holds synchronous calls. Where callers are followed, a call goes on
// its caller's track if that is the innermost call open there.
import { type ObservedCall, parentOf } from "../../calls/observed-call.ts";

interface Track {
  number: number;
  /** The calls in progress on the track, the outermost first. */
  open: ObservedCall[];
  /** When the track's last event ended. */
  freeFromMs: number;
}

export class Tracks {
  readonly trackOf = new WeakMap<ObservedCall, Track>();
  /** The tracks with no open call, in the order in which they became free. */
  readonly free = new Set<Track>();
  readonly main: Track = { number: 0, open: [], freeFromMs: 0 };
  count = 0;

  start(call: ObservedCall): void {
    if (!call.isLinked) return;
    const caller = parentOf(call);
    const callers = caller && this.trackOf.get(caller);
    const fitsMain = !caller && call.row.kind === "plain" && this.main.open.length === 0;
    const track = callers?.open.at(-1) === caller && callers ? callers : fitsMain ? this.main : this.take(call.startMs);
    track.open.push(call);
    this.trackOf.set(call, track);
  }

  /** Gives the number of the call's track. */
  end(call: ObservedCall, endMs: number, overlaps: boolean): number {
    const track = this.trackOf.get(call) ?? (overlaps ? this.take(call.startMs) : this.main);
    const [, ...outliving] = track.open.splice(track.open.includes(call) ? track.open.lastIndexOf(call) : Infinity);
    if (outliving.length > 0) {
      const other = this.take(outliving[0].startMs);
      other.open = outliving;
      for (const callee of outliving) this.trackOf.set(callee, other);
    }
    track.freeFromMs = endMs;
    if (track.open.length === 0 && track !== this.main) this.free.add(track);
    return track.number;
  }

  /** A track that has been free since `startMs`. */
  take(startMs: number): Track {
    const [oldest] = this.free;
    if (!oldest || oldest.freeFromMs > startMs) return { number: ++this.count, open: [], freeFromMs: 0 };
    this.free.delete(oldest);
    return oldest;
  }
}
