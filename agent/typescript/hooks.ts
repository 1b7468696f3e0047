// Node's module hooks for TypeScript.
import type { LoadFnOutput as Loaded, ResolveFnOutput as Resolved, ResolveHookContext } from "node:module";
import { fileURLToPath, pathToFileURL } from "node:url";
import type { Next } from "../../transformer/hosts/node/hooks.ts";
import { reportingOwnTime } from "../../transformer/hosts/node/own-time.ts";
import { compiledFor } from "./compiled.ts";
import { importable } from "./importable.ts";
import { attempt, type Outcome, sourceFor } from "./resolve.ts";

type Context = Partial<ResolveHookContext>;
type Later = Promise<Resolved>;

const fileOf = (url: string | undefined): string | undefined =>
  url?.startsWith("file:") ? fileURLToPath(url) : undefined;

/** Asks again for the source, if the specifier or Node's answer stands for one. */
function redirect<T>(specifier: string, context: Context, next: Next<T>, first: Outcome<Resolved>): T | Resolved {
  const isPath = /^(\.\.?(\/|$)|\/|file:)/.test(specifier) && URL.canParse(specifier, context.parentURL);
  const url = isPath ? new URL(specifier, context.parentURL) : undefined;
  const request = { specifier, importer: fileOf(context.parentURL), target: fileOf(url?.href) };
  const source = sourceFor(request, { ...first, found: fileOf(first.found?.url) });
  // `require` comes this way too, and takes no URL.
  const isRequire = [...(context.conditions ?? [])].includes("require");
  if (!source) return first.found ?? next(specifier, context);
  return next(isRequire ? source : pathToFileURL(source) + (url ? url.search + url.hash : ""), context);
}

export function resolve(specifier: string, context: Context, next: Next<Resolved>): Resolved {
  const first = attempt(() => next(specifier, context));
  return redirect(specifier, context, next, first);
}

export async function resolveAsync(specifier: string, context: Context, next: Next<Later>): Later {
  const [first] = await Promise.allSettled([next(specifier, context)]);
  return redirect(specifier, context, next, "value" in first ? { found: first.value } : { error: first.reason });
}

function loadCompiled(url: string, { importAttributes }: Context): Loaded | undefined {
  const file = fileOf(url);
  const compiled = file && !importAttributes?.type && compiledFor(file);
  if (!compiled) return undefined;
  const { code, format } = compiled;
  return { format, source: format === "module" ? code : importable(code, file), shortCircuit: true };
}

export function load(url: string, context: Context, next: Next<Loaded>): Loaded {
  return loadCompiled(url, context) ?? next(url, context);
}

export async function loadAsync(url: string, context: Context, next: Next<Promise<Loaded>>): Promise<Loaded> {
  const startMs = performance.now();
  const loaded = loadCompiled(url, context);
  if (!loaded) return next(url, context);
  const [source, ms] = [loaded.source as string, performance.now() - startMs];
  return {
    ...loaded,
    source: loaded.format === "module" ? reportingOwnTime(source, ms) : reportingOwnTime("", ms) + source,
  };
}
