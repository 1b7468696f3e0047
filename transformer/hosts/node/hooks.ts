// Node's module hooks, in the form for `registerHooks` and in the form for the hooks thread.

import type { LoadFnOutput as Loaded, LoadHookContext, ResolveFnOutput as Resolved } from "node:module";
import { fileURLToPath, pathToFileURL } from "node:url";
import { orUndefined } from "../../core/or-undefined.ts";
import { RUNTIME } from "../../core/runtime-name.ts";
import { OWN_RUNTIME } from "../own-package.ts";
import { reportingOwnTime } from "./own-time.ts";
import { timeLoadedSource } from "./time-file.ts";
import { tsNodeChecks } from "./ts-node.ts";

/** The next hook in the chain. It gives a promise in the hooks thread, and a plain result under `registerHooks`. */
export type Next<Result> = (specifier: string, context: object) => Result;

/** A loader may give a script's text in place of running it. import-in-the-middle gives a wrapper, and then the script. */
export function isCode(url: string, { importAttributes }: LoadHookContext, format: Loaded["format"]): boolean {
  return (
    !importAttributes?.type &&
    !/[?&](?:raw(?:&|$)|iitm=)/.test(url) &&
    /^(?:module|commonjs|typescript|$)/.test(format ?? "")
  );
}

export function textOf(source: NonNullable<Loaded["source"]>): string {
  return typeof source === "string" ? source : new TextDecoder().decode(source);
}

function withTiming(url: string, context: LoadHookContext, loaded: Loaded): Loaded {
  const { source, format } = loaded;
  // The hooks thread gets no source for CommonJS, which the main thread reads for itself.
  if (!source || !url.startsWith("file:") || !isCode(url, context, format)) return loaded;
  const file = fileURLToPath(url);
  if (tsNodeChecks(file)) return loaded;
  const timed = timeLoadedSource(file, () => textOf(source), format);
  return timed === undefined ? loaded : { ...loaded, source: timed };
}

/** For code that was built earlier, and cannot see the package. */
const toOwnRuntime = (): Resolved => ({ url: pathToFileURL(OWN_RUNTIME).href, shortCircuit: true });

export function load(url: string, context: LoadHookContext, next: Next<Loaded>): Loaded {
  return withTiming(url, context, next(url, context));
}

export async function loadAsync(url: string, context: LoadHookContext, next: Next<Promise<Loaded>>): Promise<Loaded> {
  const loaded = await next(url, context);
  const startMs = performance.now();
  const timed = withTiming(url, context, loaded);
  // A later compiler keeps its results by their source, which has to be the same in each run.
  if (timed === loaded || !/\.m?js$/.test(url)) return timed;
  return { ...timed, source: reportingOwnTime(timed.source as string, performance.now() - startMs) };
}

export function resolve(specifier: string, context: object, next: Next<Resolved>): Resolved {
  if (specifier !== RUNTIME) return next(specifier, context);
  return orUndefined(() => next(specifier, context)) ?? toOwnRuntime();
}

export function resolveAsync(specifier: string, context: object, next: Next<Promise<Resolved>>): Promise<Resolved> {
  return specifier === RUNTIME ? next(specifier, context).catch(toOwnRuntime) : next(specifier, context);
}
