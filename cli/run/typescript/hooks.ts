// Node's module hooks for TypeScript. Each serves `registerHooks` and the hooks thread, where `next` gives a promise.
import { fileURLToPath, pathToFileURL } from "node:url";
import { compile, formatOf } from "./compile.ts";
import { isSource, sourceFor } from "./resolve.ts";

interface Loaded {
  format?: string | null;
  source?: string | ArrayBuffer | Uint8Array | null;
}

type Next<Result> = (specifier: string, context: object) => Result;

const fileOf = (url: string | undefined): string | undefined =>
  url?.startsWith("file:") ? fileURLToPath(url) : undefined;

export function resolve(specifier: string, context: { parentURL?: string }, next: Next<unknown>): unknown {
  const isPath = /^(\.\.?(\/|$)|\/|file:)/.test(specifier) && URL.canParse(specifier, context.parentURL);
  const url = isPath ? new URL(specifier, context.parentURL) : undefined;
  const target = fileOf(url?.href);
  const source = target && sourceFor(target, fileOf(context.parentURL));
  if (!url || !source) return next(specifier, context);
  // `require` comes this way too, and takes no URL.
  const conditions = (context as { conditions?: Iterable<string> }).conditions;
  return next(
    [...(conditions ?? [])].includes("require") ? source : pathToFileURL(source) + url.search + url.hash,
    context,
  );
}

export function load(url: string, context: object, next: Next<Loaded | Promise<Loaded>>): Loaded | Promise<Loaded> {
  const file = fileOf(url);
  if (!file || !isSource(file)) return next(url, context);
  const format = formatOf(file);
  function compiled({ source }: Loaded): Loaded {
    // The hooks thread gets no source for CommonJS, which the main thread then reads for itself.
    if (!source) return { format };
    return {
      format,
      source: compile(typeof source === "string" ? source : new TextDecoder().decode(source), file as string, format),
    };
  }
  const loaded = next(url, { ...context, format });
  return loaded instanceof Promise ? loaded.then(compiled) : compiled(loaded);
}
