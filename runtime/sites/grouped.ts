// The tag option `by=path`: picks a site, and so a row, for the value that the path has on entry.
import { recording, rowsByBlock, type TimedFunction } from "../calls/functions.ts";
import { offTheClock } from "../calls/stack.ts";
import type { ByValue } from "../model/types.ts";
import { callsInProgress } from "../record/figures.ts";
import { freeBlock } from "../record/memory.ts";
import type { MakeSite, Site } from "./site.ts";

const MAX_VALUES = 100;
const MAX_LENGTH = 200;
const UNREADABLE = "(unreadable)";
const OTHER = "(other)";

/** Never converts an object: that would run the program's code, and keeping it would hold the program's memory. */
function toByValue(value: unknown): ByValue {
  switch (typeof value) {
    case "string":
      return value.length > MAX_LENGTH ? `${value.slice(0, MAX_LENGTH)}...` : value;
    case "number":
      return Number.isFinite(value) ? value + 0 : String(value); // Adding 0 turns -0 into 0.
    case "boolean":
      return value;
    case "function":
      return "(function)";
    case "object":
      return value === null ? "null" : "(object)";
    default:
      return String(value);
  }
}

class GroupedSite implements Site {
  readonly fn: TimedFunction;
  readonly make: MakeSite;
  readonly path: string[];
  readonly sites = new Map<ByValue, Site>();
  /** How many more values may get a row before the next reset. */
  room = MAX_VALUES;

  constructor(fn: TimedFunction, make: MakeSite) {
    this.fn = fn;
    this.make = make;
    this.path = fn.descriptor.by ?? [];
  }

  /** Reached only when `by` chose no row, because nothing is being recorded. */
  enter(): 0 {
    return 0;
  }

  by(root: unknown): Site {
    return recording.isOn ? this.siteFor(this.read(root)) : this;
  }

  /** For built code that could not even read the root, such as `this` before `super()`. */
  unreadable(): Site {
    return recording.isOn ? this.siteFor(UNREADABLE) : this;
  }

  read(root: unknown): ByValue {
    // A getter on the path may itself be timed, even by this very path. Our own reading must not count as a call.
    recording.isOn = false;
    try {
      let value = root;
      for (const key of this.path) value = (value as Record<string, unknown> | undefined)?.[key];
      return toByValue(value);
    } catch {
      return UNREADABLE;
    } finally {
      recording.isOn = true;
    }
  }

  siteFor(value: ByValue): Site {
    return this.sites.get(value) ?? (this.room === 0 && value !== OTHER ? this.siteFor(OTHER) : this.add(value));
  }

  add(value: ByValue): Site {
    return offTheClock(() => {
      // A copy, because a slice keeps alive the whole string that it was cut from.
      const kept = typeof value === "string" ? [...value].join("") : value;
      const site = this.make(this.fn, kept);
      this.sites.set(kept, site);
      if (kept !== OTHER) this.room--;
      return site;
    });
  }

  /** A row with a call in progress stays, to count that call, but takes no room. */
  reset(): void {
    this.room = MAX_VALUES;
    for (const site of this.sites.values()) site.reset?.();
    this.fn.rows = this.fn.rows.filter(({ at, identity }) => {
      if (callsInProgress(at) > 0) return true;
      this.sites.delete(identity.by);
      rowsByBlock.delete(at);
      freeBlock(at);
      return false;
    });
  }
}

export function grouped(make: MakeSite): MakeSite {
  return (fn) => new GroupedSite(fn, make);
}
