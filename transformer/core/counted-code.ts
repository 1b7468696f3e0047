// The code of a function that may stand down, under `timed run`:
//
//   var call = --counters[4] >= 0 || begin(4);
//   try { ... } finally { call !== ok && (call === true ? counters[5]++ : end(4, call, ok, result)); }
//
// A function that may return a promise also tests the result of each counted call, and calls `end` for a promise.
// The test of the counter stands in the function itself, and is short: a call to a site would cost too much before V8
// has optimised it, and would use up the function's budget for inlining after.
// The runtime leaves a counter at 0 until the function is hot, and then sets it to a random number of calls to skip.
import type { Kind } from "../../runtime/model/types.ts";
import type { Identifiers } from "./identifiers.ts";
import { boundNames, textOf } from "./outline.ts";
import { descriptorCode, literal, type OwnFields, type SiteCode } from "./site-code.ts";
import type { TimedFunction } from "./timed-function.ts";

/** An option that wants to see single calls keeps the function at `every=auto`. */
export function mayStandDown<N>({ untagged, options }: TimedFunction<N>, kind: Kind): boolean {
  const wantsCalls = options.by || options.capture || options.log || options.lines || options.slowMs !== undefined;
  return untagged && kind === "plain" && options.every === "auto" && !wantsCalls;
}

/** A longer function is over V8's limit for inlining as it is. */
const MOST_INLINED_CHARACTERS = 4000;

/**
 * V8's sampler counts the code of an inlined function for its caller. That is a few nanoseconds a call, unless it has a
 * loop. So such a function gets this pattern, which never runs, and whose bytecode is over V8's limit for inlining.
 */
const LONG_BYTECODE = `[${",".repeat(16)}]`;

/** A loop that calls a parameter, as `forEach` does, has little time of its own, and gains most from being inlined. */
function mayWorkInline<N>(timed: TimedFunction<N>): boolean {
  const { node, shape } = timed.fn;
  const code = textOf(timed, node);
  if (code.length >= MOST_INLINED_CHARACTERS || !/\b(?:for|while)\s*\(/.test(code)) return false;
  const called = new Set(code.match(/(?<![\w$.])[\w$]+(?=\()/g));
  return !shape.params.flatMap(boundNames).some((name) => called.has(name));
}

export class CountedSites {
  readonly places: OwnFields[] = [];
  /** The code of the descriptor that all share, as none has a tag. */
  common = "";

  add<N>(timed: TimedFunction<N>, place: OwnFields): SiteCode {
    const [counters, begin, end, file] = ["counters", "begin", "end", "file"].map(timed.ids.global);
    const [call, ok] = ["call", "ok"].map(timed.ids.local);
    const index = (this.places.push(place) - 1) * 2;
    this.common = descriptorCode(timed, "plain", ['name: ""']);
    const filler = `${counters}[${index + 1}] < 0 && (${LONG_BYTECODE} = ${counters})`;
    const slow = `${mayWorkInline(timed) ? `${filler} || ` : ""}${begin}(${index})`;
    return {
      // A copy made from the function's text has none of the file's names, and runs untimed.
      enter: `var ${call} = typeof ${counters} !== "undefined" && (--${counters}[${index}] >= 0 || ${slow})`,
      exit(result, spot) {
        const ends = `${end}(${[`${index}`, call, ok, result, spot].filter(Boolean).join(", ")})`;
        const failsOrEnds = `${call} && (${call} === true ? ${counters}[${index + 1}]++ : ${ends})`;
        if (spot === undefined) return `${call} !== ${ok} && ${failsOrEnds};`;
        const isPromise = `typeof ${result} === "object" && ${call} && ${file}.isPromise(${result})`;
        return `${call} !== ${ok} ? ${failsOrEnds} : ${isPromise} && ${ends};`;
      },
    };
  }

  /**
   * As a constant, `counters` saves a tenth of a hot program's time. In an import cycle, though, a function may be called
   * before the first statement of its module has run. With `isEarly`, `counters` therefore begins as a function,
   * which is hoisted, and whose elements are never at or above 0.
   */
  code({ global }: Identifiers, isEarly: boolean): { header: string; footer: string[] } {
    if (this.places.length === 0) return { header: "", footer: [] };
    const [counters, load, begin, end, file, runtime] = ["counters", "load", "begin", "end", "file", "runtime"].map(
      global,
    );
    const make = `${runtime}.counted(${this.common}, ${literal(JSON.stringify(this.places))})`;
    return {
      header: isEarly ? "" : ` const ${counters} = ${load}();`,
      footer: [
        `var ${file};`,
        ...(isEarly ? [`function ${counters}() {}`] : []),
        `function ${load}() { try { return (${file} = ${make}).counters; } catch { return []; } }`,
        `function ${begin}(index) { ${isEarly ? `if (!${file}) ${counters} = ${load}(); ` : ""}return ${file} ? ${file}.enter(index) : 0; }`,
        `function ${end}(index, call, ok, result, spot) { ${file}.exit(index, call, ok, result, spot); }`,
      ],
    };
  }
}
