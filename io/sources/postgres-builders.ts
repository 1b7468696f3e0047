// A query of the package postgres starts only when somebody awaits it. It is to stand under the call that has built it.
//
// Nothing gives us the exports of that ES module. But a query is a promise, whose constructor sets `strings`.
import fs from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import { orUndefined } from "../../transformer/core/or-undefined.ts";
import type { Asker, Calls } from "../calls.ts";
import { hiddenField } from "../hidden-field.ts";
import { onNextWrite } from "../hooks.ts";

function isInstalledFor(file: string): boolean {
  const main = orUndefined(() => createRequire(file).resolve("postgres"));
  const manifest = main?.replace(/(?:cjs.)?src.index\.js$/, "package.json");
  return /"version": *"[34]\./.test((manifest && orUndefined(() => fs.readFileSync(manifest, "utf8"))) ?? "");
}

/** Calls `onClass` with the prototype of each release's queries, and the function that says who has asked for one. */
export function watchBuilders(
  { recorder }: Calls,
  onClass: (prototype: object, askerOf: (query: object) => Asker) => void,
): void {
  // pnpm shows each package of a workspace to us, and only the project's own to the entry file.
  if (![path.resolve(process.argv[1] ?? "main"), import.meta.url].some(isInstalledFor)) return;
  const builders = hiddenField<object, Asker>();
  const known = new WeakSet<object>();
  onNextWrite<object>(globalThis.Promise.prototype, "strings", (query) => {
    if (!("handle" in query && "cursor" in query)) return;
    const [asker, prototype] = [recorder.asker(), Object.getPrototypeOf(query)];
    if (asker.call ?? asker.step) builders.set(query, asker);
    if (known.has(prototype)) return;
    known.add(prototype);
    onClass(prototype, (each) => builders.get(each) ?? recorder.asker());
  });
}
