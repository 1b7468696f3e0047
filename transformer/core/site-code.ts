// The code that connects a file and its functions to the runtime.
import type { Descriptor } from "../../runtime/types.ts";
import type { Identifiers } from "./identifiers.ts";
import type { ModuleKind } from "./module-kind.ts";
import type { FunctionShape, Pattern } from "./syntax.ts";
import type { TagOptions } from "./tag-options.ts";

/** The variable that holds a function's site, and the function that fills it. */
export interface SiteNames {
  cache: string;
  accessor: string;
}

/** A value as source text that is safe on one line, and inside an HTML script element. */
function literal(value: unknown): string {
  return JSON.stringify(value).replace(
    /[<\u2028\u2029]/g,
    (found) => `\\u${found.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}

export function runtimeImport(kind: ModuleKind, ids: Identifiers): string {
  // A named import that the TypeScript checker has not seen would not be rewritten for CommonJS, AMD or System.
  const name = ids.global("runtime");
  return kind === "module"
    ? `import * as ${name} from "ts-timed/runtime";`
    : `var ${name} = require("ts-timed/runtime");`;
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

/**
 * A function that makes the site on first use. It is hoisted, so it works inside an import cycle, and it goes with
 * its function in tree shaking. If it fails, as when a test runner calls the function before the imports, the call
 * runs untimed.
 */
export function accessorCode(
  { accessor, cache }: SiteNames,
  place: Pick<Descriptor, "name" | "file" | "line" | "ordinal">,
  shape: FunctionShape<unknown>,
  options: TagOptions,
  ids: Identifiers,
): string {
  const runtime = ids.global("runtime");
  const { labels, unit, log, capture, slowMs, by } = options;
  const every = options.every === 1 ? undefined : options.every;
  const descriptor: Descriptor = {
    timedSite: 1,
    ...place,
    labels,
    unit,
    log,
    capture,
    slowMs,
    every,
    by: by && splitPath(by).keys,
  };
  const fields = Object.entries(descriptor).flatMap(([key, value]) =>
    value === undefined ? [] : `${key}: ${literal(value)}`,
  );
  let make = `${runtime}.${shape.async || shape.generator ? "span" : options.await ? "awaited" : "plain"}`;
  if (every) make = `${runtime}.sampled(${make})`;
  if (by) make = `${runtime}.grouped(${make})`;
  if (slowMs !== undefined) make = `${runtime}.slow(${make})`;
  const site = `${runtime}.site(${make}, { ${fields.join(", ")} })`;
  return `var ${cache}; function ${accessor}() { try { return ${cache} = ${site}; } catch (_) { return null; } }`;
}

/** Puts an argument together again from the names that it was taken apart into. */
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

/**
 * Starts the call. The two `typeof`s let a copy of the function that was made from its text run untimed.
 * Here and in the runtime's hot path, `===` is one instruction where a test of truthiness is a dozen.
 */
export function enterCode(
  { accessor, cache }: SiteNames,
  shape: FunctionShape<unknown>,
  options: TagOptions,
  ids: Identifiers,
): string {
  const site = ids.local("site");
  const args = !options.capture
    ? ""
    : shape.hasArguments
      ? "arguments"
      : rebuild({ kind: "array", elements: shape.params });
  let choose = "";
  if (options.by) {
    const { root } = splitPath(options.by);
    const byRoot = `${site} = ${site}.by(${root});`;
    // `this` throws before `super()`, and a private name throws on the wrong object.
    const mayThrow =
      root.includes("#") || (root === "this" && (shape.form === "constructor" || shape.form === "arrow"));
    choose = ` if (${site}) ${mayThrow ? `try { ${byRoot} } catch (_) { ${site} = ${site}.unreadable(); }` : byRoot}`;
  }
  const find = `typeof ${cache} === "object" ? ${cache} : typeof ${accessor} === "function" ? ${accessor}() : null`;
  return `var ${site} = ${find};${choose} var ${ids.local("call")} = ${site} === null ? 0 : ${site}.enter(${args});`;
}
