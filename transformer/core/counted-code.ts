// The code of a function that may stand down, under `timed run`:
//
//   var outer, call = --counters[4] >= 0 ? (outer = innermost.id, innermost.id = 7004, true) : begin(4);
//   try { ... } finally { call === true ? (innermost.id = outer, ok || counters[5]++) : end(4, call, ok, result); }
//
// A function that may return a promise also tests the result of each counted call, and calls `end` for a promise.
// The test of the counter stands in the function itself, and is short: a call to a site would cost too much before V8
// has optimised it, and would use up the function's budget for inlining after.
// `innermost` tells each timed call which counted one has called it.
// The runtime leaves a counter at 0 until the function is hot, and then sets it to a random number of calls to skip.
import { createHash } from "node:crypto";
import type { Identifiers } from "./identifiers.ts";
import { boundNames, textOf } from "./outline.ts";
import { descriptorCode, type Form, literal, type OwnFields, type SiteCode } from "./site-code.ts";
import type { TimedFunction } from "./timed-function.ts";

/** An option that wants to see single calls keeps the function at `every=auto`. So does a `super()` outside our `try`. */
export function mayStandDown<N>({ untagged, options }: TimedFunction<N>, { kind, hasBareSuper }: Form): boolean {
  const wantsCalls = options.by || options.capture || options.log || options.lines || options.slowMs !== undefined;
  return untagged && kind === "plain" && options.every === "auto" && !wantsCalls && !hasBareSuper;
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
  /** A function's id is this plus its index. It is above 0, and small enough for V8 to store without allocating. */
  readonly firstId: number;

  /** `file` is the file's recorded name. */
  constructor(file: string) {
    this.firstId = (createHash("sha256").update(file).digest().readUInt32BE() >>> 3) + 1;
  }

  add<N>(timed: TimedFunction<N>, place: OwnFields): SiteCode {
    const [counters, begin, end, file, innermost] = ["counters", "begin", "end", "file", "innermost"].map(
      timed.ids.global,
    );
    const [call, ok, outer] = ["call", "ok", "outer"].map(timed.ids.local);
    const index = (this.places.push(place) - 1) * 2;
    this.common = descriptorCode(timed, "plain", ['name: ""']);
    const filler = `${counters}[${index + 1}] < 0 && (${LONG_BYTECODE} = ${counters})`;
    const slow = `${mayWorkInline(timed) ? `${filler} || ` : ""}${begin}(${index})`;
    const counts = `(${outer} = ${innermost}.id, ${innermost}.id = ${this.firstId + index}, true)`;
    return {
      // A copy made from the function's text has none of the file's names, and runs untimed.
      enter: `var ${outer}, ${call} = typeof ${counters} !== "undefined" && (--${counters}[${index}] >= 0 ? ${counts} : ${slow})`,
      exit(result, spot) {
        const ends = `${end}(${[`${index}`, call, ok, result, spot].filter(Boolean).join(", ")})`;
        const isPromise = `typeof ${result} === "object" && ${file}.isPromise(${result})`;
        const fails = `${counters}[${index + 1}]++`;
        const counted = spot === undefined ? `${ok} || ${fails}` : `${ok} ? ${isPromise} && ${ends} : ${fails}`;
        return `${call} === true ? (${innermost}.id = ${outer}, ${counted}) : ${call} && ${ends};`;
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
    const make = `${runtime}.counted(${this.common}, ${literal(JSON.stringify(this.places))}, ${this.firstId})`;
    const assignments = `${counters} = ${load}(), ${global("innermost")} = ${file} && ${file}.innermost;`;
    return {
      header: isEarly ? "" : ` const ${assignments}`,
      footer: [
        `var ${file};`,
        ...(isEarly ? [`var ${global("innermost")};`, `function ${counters}() {}`] : []),
        `function ${load}() { try { return (${file} = ${make}).counters; } catch { return []; } }`,
        `function ${begin}(index) { ${isEarly ? `if (!${file}) ${assignments} ` : ""}return ${file} ? ${file}.enter(index) : 0; }`,
        `function ${end}(index, call, ok, result, spot) { ${file}.exit(index, call, ok, result, spot); }`,
      ],
    };
  }
}
