// The code of a function that may stand down, under `timed run`:
//
//   var call = --counters[4] >= 0 || begin(4);
//   try { ... } finally { call !== ok && (call === true ? counters[5]++ : end(4, call, ok, result)); }
//
// The test stands in the function itself, and is short: a call to a site would cost too much before V8 has optimised it,
// and would use up the function's budget for inlining after.
import type { Place } from "../../runtime/model/types.ts";
import type { Identifiers } from "./identifiers.ts";
import type { Source } from "./outline.ts";
import type { Selected } from "./select.ts";
import { descriptorFields, literal, type Maker, type SiteCode } from "./site-code.ts";

/** An option that wants to see single calls keeps the function at `every=auto`. */
export function mayStandDown<N>({ untagged, options }: Selected<N>, maker: Maker): boolean {
  const wantsCalls = options.by || options.capture || options.log || options.slowMs !== undefined;
  return untagged && maker === "plain" && options.every === "auto" && !wantsCalls;
}

/** A longer function is over V8's limit for inlining as it is. */
const MOST_INLINED_CHARACTERS = 4000;

/**
 * V8's sampler counts the code of an inlined function for its caller. That is a few nanoseconds a call, unless it has a
 * loop. So such a function gets this pattern, which never runs, and whose bytecode is over V8's limit for inlining.
 */
const LONG_BYTECODE = `[${",".repeat(16)}]`;

function mayLoopInline<N>(node: N, { text, syntax }: Source<N>): boolean {
  const { start, end } = syntax.span(node);
  return end - start < MOST_INLINED_CHARACTERS && /\b(?:for|while)\s*\(/.test(text.slice(start, end));
}

export class CountedSites {
  readonly places: Omit<Place, "file">[] = [];
  readonly file: string;
  readonly ids: Identifiers;
  /** The same for all, as none has a tag. */
  fields: string[] = [];

  constructor(file: string, ids: Identifiers) {
    this.file = file;
    this.ids = ids;
  }

  add<N>(selected: Selected<N>, place: Omit<Place, "file">, source: Source<N>): SiteCode {
    const [counters, begin, end] = ["counters", "begin", "end"].map(this.ids.global);
    const [call, ok] = ["call", "ok"].map(this.ids.local);
    const index = (this.places.push(place) - 1) * 2;
    this.fields = descriptorFields(selected);
    const filler = `${counters}[${index + 1}] < 0 && (${LONG_BYTECODE} = ${counters})`;
    const slow = `${mayLoopInline(selected.fn.node, source) && !process.env.NOPAD ? `${filler} || ` : ""}${begin}(${index})`;
    return {
      // A copy made from the function's text has none of the file's names, and runs untimed.
      enter: `var ${call} = typeof ${counters} !== "undefined" && (--${counters}[${index}] >= 0 || ${slow})`,
      exit: (result) =>
        `${call} !== ${ok} && ${call} && (${call} === true ? ${counters}[${index + 1}]++ : ${end}(${[index, call, ok, ...result].join(", ")}));`,
    };
  }

  /** `counters` begins as a function, which is hoisted, and whose elements are never at or above 0. */
  footer(): string[] {
    if (this.places.length === 0) return [];
    const [counters, begin, end, file, runtime] = ["counters", "begin", "end", "file", "runtime"].map(this.ids.global);
    const common = ["timedSite: 1", 'name: ""', `file: ${literal(this.file)}`, ...this.fields].join(", ");
    const make = `${runtime}.counted({ ${common} }, ${literal(JSON.stringify(this.places))})`;
    return [
      `var ${file};`,
      `function ${counters}() {}`,
      `function ${begin}(index) { if (!${file}) try { ${counters} = (${file} = ${make}).counters; } catch { return 0; } return ${file}.enter(index); }`,
      `function ${end}(index, call, ok, result) { ${file}.exit(index, call, ok, result); }`,
    ];
  }
}
