// Node's module hooks for TypeScript.
import type { LoadFnOutput as Loaded, ResolveHookContext } from "node:module";
import { fileURLToPath, pathToFileURL } from "node:url";
import type { Next } from "../../transformer/hosts/node/hooks.ts";
import { reportingOwnTime } from "../../transformer/hosts/node/own-time.ts";
import { aliasFor, compiledFor } from "./compiled.ts";
import { importable } from "./importable.ts";
import { sourceFor } from "./resolve.ts";

type Context = Partial<ResolveHookContext>;

const fileOf = (url: string | undefined): string | undefined =>
  url?.startsWith("file:") ? fileURLToPath(url) : undefined;

const isRequire = ({ conditions = [] }: Context): boolean => [...conditions].includes("require");

export function resolve(specifier: string, context: Context, next: Next<unknown>): unknown {
  const importer = fileOf(context.parentURL);
  const isPath = /^(\.\.?(\/|$)|\/|file:)/.test(specifier) && URL.canParse(specifier, context.parentURL);
  const url = isPath ? new URL(specifier, context.parentURL) : undefined;
  const target = fileOf(url?.href);
  const source = target ? sourceFor(target, importer) : aliasFor(specifier, importer);
  if (!source) return next(specifier, context);
  // `require` comes this way too, and takes no URL.
  return next(isRequire(context) ? source : pathToFileURL(source) + (url ? url.search + url.hash : ""), context);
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
  if (loaded?.format !== "module") return loaded ?? next(url, context);
  return { ...loaded, source: reportingOwnTime(loaded.source as string, performance.now() - startMs) };
}
