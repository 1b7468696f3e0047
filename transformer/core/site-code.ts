// The code that connects a file and its functions to the runtime.
//
// Coverage tools may count this code as the user's. So what stands in a function is made of operands that all run in
// its first call, and the rest carries a hint.
import { RELEASE } from "../../runtime/model/release.ts";
import type { Descriptor, Kind, Place } from "../../runtime/model/types.ts";
import type { Identifiers } from "./identifiers.ts";
import type { ModuleKind } from "./module-kind.ts";
import type { Pattern } from "./syntax.ts";
import type { TagOptions } from "./tag-options.ts";
import type { TimedFunction } from "./timed-function.ts";

export const NOT_COVERED = "/* istanbul ignore next */";

/** The marks of a call that is not being recorded. */
const IDLE_MARKS = "{ pause: (value) => value, resume: (value) => value, iterate: (value) => value }";

/** What the runtime has to know of a function's form. With `hasBareSuper`, its `super()` stands before our `try`. */
export interface Form {
  kind: Kind;
  hasBareSuper: boolean;
  /** It has pauses, which are marked. */
  hasMarks: boolean;
}

/** For a statement of ours among the user's: if it overflowed the stack, theirs would be skipped, in a `finally` too. */
export function neverThrowing(statement: string): string {
  return `try { ${statement} } catch {}`;
}

/** A value as source text that is safe on one line, and inside an HTML script element. */
export function literal(value: unknown): string {
  return JSON.stringify(value).replace(
    /[<\u2028\u2029]/g,
    (found) => `\\u${found.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}

export function runtimeImport(kind: ModuleKind, specifier: string, ids: Identifiers): string {
  // A named import that the TypeScript checker has not seen would not be rewritten for CommonJS, AMD or System.
  const name = ids.global("runtime");
  return kind === "module"
    ? `import * as ${name} from ${literal(specifier)};`
    : `var ${name} = require(${literal(specifier)});`;
}

/** Private names can only be read where they are written, so built code reads up to the last one. */
function splitPath(by: string[]): { root: string; keys: string[] } {
  const rootLength = Math.max(1, by.findLastIndex((key) => key.startsWith("#")) + 1);
  const root = by
    .slice(0, rootLength)
    .join(".")
    .replace(/\.(\d+)(?=\.)/g, (_, index) => `["${index}"]`);
  return { root, keys: by.slice(rootLength) };
}

function everyOf({ every }: TagOptions): number | undefined {
  return every === 1 || every === "auto" ? undefined : every;
}

function optionFields(options: TagOptions, kind: Kind): string[] {
  const { labels, unit, log, capture, slowMs, by } = options;
  const fixed: Partial<Descriptor> = {
    kind: kind === "plain" ? undefined : kind,
    labels,
    unit,
    log,
    capture,
    await: options.await,
    slowMs,
    every: everyOf(options),
    by: by && splitPath(by).keys,
  };
  return Object.entries(fixed).flatMap(([key, value]) => (value === undefined ? [] : `${key}: ${literal(value)}`));
}

/** The runtime's exports for the options that have code of their own. Each puts its site round that of the one before. */
function optionExports({ hasBareSuper }: Form, options: TagOptions): string[] {
  return [
    options.lines && "lines",
    everyOf(options) && "sampled",
    options.every === "auto" && "adaptive",
    hasBareSuper && "bareSuper",
    options.by && "grouped",
    options.slowMs !== undefined && "slow",
  ].filter((name) => typeof name === "string");
}

/** `name` and `place` are the code of those fields. The first three keys are how `plan.ts` knows built code. */
export function descriptorCode<N>({ file, options }: TimedFunction<N>, kind: Kind, [name, ...place]: string[]): string {
  const fields = [`timedSite: ${literal(RELEASE)}`, name, `file: ${literal(file)}`, ...place];
  return `{ ${[...fields, ...optionFields(options, kind)].join(", ")} }`;
}

function suffixIn(suffixes: Map<string, string>, code: string): string {
  const suffix = suffixes.get(code) ?? `${suffixes.size || ""}`;
  suffixes.set(code, suffix);
  return suffix;
}

/** What stands in one function. */
export interface SiteCode {
  /** Starts the call, in a `var` statement that is left open for more variables. */
  enter: string;
  /** The statement that ends it. `result` is the variable for that, if the runtime needs it, and `spot` that of a plain function's `return`. */
  exit(result?: string, spot?: string): string;
  /** The variable that holds its site during a call, if it has one of its own. */
  site?: string;
}

/** The part of a descriptor that differs between functions with the same options. */
export type OwnFields = Omit<Place, "file"> & Pick<Descriptor, "spots" | "fingerprint">;

/**
 * The end of a file: a variable for each function's site, and a factory for each set of options. Both are hoisted, so
 * they work inside an import cycle, and tree shaking removes them with the functions that use them.
 * Functions with the same options share a factory, which keeps a file with thousands of them small.
 */
export class Sites {
  readonly variables: string[] = [];
  /** What ends each factory's name, by its parameters and body. */
  readonly factories = new Map<string, string>();
  /** What ends the names of the functions that call a site, by the kind of site that they call. */
  readonly callers = new Map<string, string>();
  usesIdleMarks = false;

  /**
   * A site is falsy if the call is to run untimed: with timing off, or with the runtime mocked. A factory that throws, as
   * when a test runner calls the function before the imports, is tried again on the next call.
   */
  add<N>(timed: TimedFunction<N>, form: Form, place: OwnFields): SiteCode {
    const { ids } = timed;
    const given = Object.entries(place).filter(([, value]) => value !== undefined);
    const params = given.map(([key]) => key);
    const runtime = ids.global("runtime");
    const options = optionExports(form, timed.options)
      .map((name) => `, ${runtime}.${name}`)
      .join("");
    const make = `${runtime}.site(${descriptorCode(timed, form.kind, params)}${options})`;
    const prepare = form.hasMarks ? `${ids.global("idle")} ??= ${IDLE_MARKS}; ` : "";
    const code = `(${params.join(", ")}) { ${prepare}try { return ${make} || 0; } catch {} }`;
    const suffix = suffixIn(this.callers, form.kind + options);
    this.usesIdleMarks ||= form.hasMarks;
    const variable = ids.global(`${this.variables.length + 1}`);
    this.variables.push(variable);
    const args = given.map(([, value]) => literal(value)).join(", ");
    const find = `${variable} ??= ${ids.global(`make${suffixIn(this.factories, code)}`)}(${args})`;
    const site = timed.options.by ? ids.local("site") : variable;
    const [call, ok] = ["call", "ok"].map(ids.local);
    return {
      site,
      enter: enterCode(timed, site, find, ids.global(`enter${suffix}`)),
      exit(result, spot) {
        const exit = `${ids.global(`exit${suffix}`)}(${[site, call, ok, result, spot].filter(Boolean).join(", ")})`;
        return `${call} && ${timed.options.await ? `(${result} = ${exit})` : exit};`;
      },
    };
  }

  /**
   * The site's methods are called from two functions for each kind of site, which V8 optimises early. A look-up in each
   * timed function would cost more than the clock reads, in a program with hundreds of hot ones.
   */
  footer({ global }: Identifiers): string[] {
    if (this.variables.length === 0) return [];
    const variables = this.usesIdleMarks ? [global("idle"), ...this.variables] : this.variables;
    const factories = [...this.factories].map(([code, suffix]) => `function ${global(`make${suffix}`)}${code}`);
    const callers = [...this.callers.values()].flatMap((suffix) => [
      `function ${global(`enter${suffix}`)}(site, args) { return site && site.enter(args); }`,
      `function ${global(`exit${suffix}`)}(site, call, ok, result, spot) { return site.exit(call, ok, result, spot); }`,
    ]);
    return [`var ${variables.join(", ")};`, ...factories, ...callers];
  }
}

/** Puts an argument together again from its names. The result has defaults filled in, and lacks unnamed parts. */
function rebuild(pattern: Pattern | undefined): string {
  switch (pattern?.kind) {
    case "name":
      return pattern.name;
    case "rest":
      return `...${rebuild(pattern.of)}`;
    case "array":
      return `[${pattern.elements.map(rebuild).join(", ")}]`;
    case "object": {
      const properties = pattern.properties.flatMap(({ key, value }) =>
        value.kind === "rest" ? rebuild(value) : key === undefined ? [] : `[${literal(key)}]: ${rebuild(value)}`,
      );
      return `{ ${properties.join(", ")} }`;
    }
    default:
      return "void 0";
  }
}

/** `site` is the variable that holds the site during a call, `find` the expression that gives it, and `enter` a function. */
function enterCode<N>(timed: TimedFunction<N>, site: string, find: string, enter: string): string {
  const { fn, options, ids } = timed;
  const { form, hasArguments, params } = fn.shape;
  const args = hasArguments ? "arguments" : rebuild({ kind: "array", elements: params });
  const enterAt = (at: string): string => `${enter}(${at}${options.capture ? `, ${args}` : ""})`;
  // A copy made from the function's text has none of the file's names, and runs untimed.
  const isInFile = `typeof ${enter} === "function"`;
  if (!options.by) return `var ${ids.local("call")} = ${isInFile} && ${enterAt(find)}`;
  const { root } = splitPath(options.by);
  const byRoot = `${site} &&= ${site}.by(${root});`;
  // `this` throws before `super()`, and a private name throws on the wrong object.
  const mayThrow = root.includes("#") || (root === "this" && (form === "constructor" || form === "arrow"));
  const choose = mayThrow ? `${NOT_COVERED} try { ${byRoot} } catch { ${site} = ${site}.unreadable(); }` : byRoot;
  return `var ${site} = ${isInFile} && (${find}); ${choose} var ${ids.local("call")} = ${site} && ${enterAt(site)}`;
}

/** Declares what the marks of a pause use. A copy made from the function's text has to make idle marks of its own. */
export function marksCode(usesIterable: boolean, ids: Identifiers): string {
  const idle = ids.global("idle");
  const marks = `${ids.local("call")} || (typeof ${idle} === "object" ? ${idle} : ${IDLE_MARKS})`;
  return `${NOT_COVERED} var ${ids.local("marks")} = ${marks}${usesIterable ? `, ${ids.local("iterable")}` : ""}; `;
}
