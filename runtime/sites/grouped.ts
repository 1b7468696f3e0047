// `by=path`: picks a site, and so a row, for the value that the path has on entry.
import { offTheClock } from "../observe.ts";
import { registry, type TimedFunction } from "../registry.ts";
import type { ByValue } from "../types.ts";
import type { MakeSite, Site } from "./site.ts";

const MAX_VALUES = 100;
const MAX_LENGTH = 200;
const UNREADABLE = "(unreadable)";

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
  other: Site | undefined;

  constructor(fn: TimedFunction, make: MakeSite) {
    this.fn = fn;
    this.make = make;
    this.path = fn.descriptor.by ?? [];
    fn.forgetValues = () => {
      this.sites.clear();
      this.other = undefined;
      for (const tally of fn.tallies.splice(0)) registry.tallies.delete(tally.id);
    };
  }

  /** Reached only when `by` chose no row, because nothing is being recorded. */
  enter(): 0 {
    return 0;
  }

  by(root: unknown): Site {
    return registry.recording ? this.siteFor(this.read(root)) : this;
  }

  /** For built code that could not even read the root, such as `this` before `super()`. */
  unreadable(): Site {
    return registry.recording ? this.siteFor(UNREADABLE) : this;
  }

  read(root: unknown): ByValue {
    // A getter on the path may itself be timed, even by this very path. These calls are ours, not the program's.
    registry.recording = false;
    try {
      let value = root;
      for (const key of this.path) value = (value as Record<string, unknown> | undefined)?.[key];
      return toByValue(value);
    } catch {
      return UNREADABLE;
    } finally {
      registry.recording = true;
    }
  }

  siteFor(value: ByValue): Site {
    return this.sites.get(value) ?? this.add(value);
  }

  add(value: ByValue): Site {
    if (this.sites.size >= MAX_VALUES || value === "(other)") {
      this.other ??= offTheClock(() => this.make(this.fn, "(other)"));
      return this.other;
    }
    // A copy, because a slice keeps alive the whole string that it was cut from.
    const kept = typeof value === "string" ? [...value].join("") : value;
    const site = offTheClock(() => this.make(this.fn, kept));
    this.sites.set(kept, site);
    return site;
  }
}

export function grouped(make: MakeSite): MakeSite {
  return (fn) => new GroupedSite(fn, make);
}
