// Node's module hooks, in the form for `registerHooks` and in the form for the hooks thread.
import { fileURLToPath, pathToFileURL } from "node:url";
import { RUNTIME } from "../../core/settings.ts";
import { OWN_RUNTIME } from "../own-package.ts";
import { timeLoadedSource } from "./time-file.ts";

interface Loaded {
  format?: string | null;
  source?: string | ArrayBuffer | Uint8Array | null;
}

interface Resolved {
  url: string;
  shortCircuit?: boolean;
}

interface LoadContext {
  importAttributes?: { type?: string };
}

type Next<Result> = (specifier: string, context: object) => Result;

/** Node, or another loader, may give a script's text to the program in place of running it. */
function isCode(url: string, { importAttributes }: LoadContext, format: Loaded["format"]): boolean {
  return (
    !importAttributes?.type && !/[?&]raw(?:&|$)/.test(url) && /^(?:module|commonjs|typescript|$)/.test(format ?? "")
  );
}

function withTiming(url: string, context: LoadContext, loaded: Loaded): Loaded {
  const { source, format } = loaded;
  // The hooks thread gets no source for CommonJS, which the main thread reads for itself.
  if (!source || !url.startsWith("file:") || !isCode(url, context, format)) return loaded;
  const read = (): string => (typeof source === "string" ? source : new TextDecoder().decode(source));
  const timed = timeLoadedSource(fileURLToPath(url), read, format);
  return timed === undefined ? loaded : { ...loaded, source: timed };
}

/** For code that was built earlier, and cannot see the package. */
const toOwnRuntime = (): Resolved => ({ url: pathToFileURL(OWN_RUNTIME).href, shortCircuit: true });

export function load(url: string, context: object, next: Next<Loaded>): Loaded {
  return withTiming(url, context, next(url, context));
}

export async function loadAsync(url: string, context: object, next: Next<Promise<Loaded>>): Promise<Loaded> {
  return withTiming(url, context, await next(url, context));
}

export function resolve(specifier: string, context: object, next: Next<Resolved>): Resolved {
  if (specifier !== RUNTIME) return next(specifier, context);
  try {
    return next(specifier, context);
  } catch {
    return toOwnRuntime();
  }
}

export async function resolveAsync(
  specifier: string,
  context: object,
  next: Next<Promise<Resolved>>,
): Promise<Resolved> {
  if (specifier !== RUNTIME) return next(specifier, context);
  return next(specifier, context).catch(toOwnRuntime);
}
