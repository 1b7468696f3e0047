// Release 3 of the package postgres, which has no channel.
import fs from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import { orUndefined } from "../../transformer/core/or-undefined.ts";
import type { Calls, IoCall } from "../calls.ts";
import { beforeUse, onNextWrite } from "../hooks.ts";
import { Pipeline } from "./pipeline.ts";

interface Query {
  executed: boolean;
  /** True once the connection has finished all earlier statements. */
  active: boolean;
  string: string;
  /** One object for each connection. */
  state: object;
  /** The pool and each transaction have their own. That of the driver's own queries has no `debug`. */
  handler: object;
}

const watched = new WeakSet<object>();

export function watchPostgres3({ Query: { prototype } }: { Query: { prototype: object } }, calls: Calls): void {
  if (watched.has(prototype)) return;
  watched.add(prototype);
  const { recorder } = calls;
  const connections = new WeakMap<object, { pipeline: Pipeline; pool?: object }>();

  beforeUse<Query>(prototype, "handle", (query) => {
    if (query.executed) return;
    const [asker, askedMs] = [recorder.asker(), recorder.now()];
    let end: ((ok: boolean) => void) | undefined;
    function begin(call: IoCall | undefined): typeof end {
      if (!call) return undefined;
      const connection = connections.get(query.state) ?? { pipeline: new Pipeline() };
      connections.set(query.state, connection);
      // A transaction begins with a statement of the pool's.
      if ("debug" in query.handler) connection.pool ??= query.handler;
      if (connection.pool === query.handler)
        connection.pipeline.handOver(calls, query.handler, asker, askedMs, call.startMs);
      return (ok) => {
        end = undefined;
        call.finish(ok);
        connection.pipeline.addEnded(call, recorder.now());
      };
    }
    onNextWrite(query, "active", () => {
      if (query.active) end = begin(calls.statement("postgres", query.string, asker));
    });
    beforeUse(query, "resolve", () => end?.(true));
    beforeUse(query, "reject", () => end?.(false));
  });
}

function isInstalledFor(file: string): boolean {
  const main = orUndefined(() => createRequire(file).resolve("postgres"));
  const manifest = main && orUndefined(() => fs.readFileSync(path.join(main, "../../../package.json"), "utf8"));
  return /"version": *"3\./.test(manifest ?? "");
}

/**
 * Nothing gives us the exports of its ES module. But a query is a promise, whose constructor sets `canceller`. pnpm shows
 * each package of a workspace to us, and only the project's own to the entry file.
 */
export function expectPostgres3(calls: Calls): void {
  if (![path.resolve(process.argv[1] ?? "main"), import.meta.url].some(isInstalledFor)) return;
  onNextWrite<object>(globalThis.Promise.prototype, "canceller", (query) => {
    if ("handle" in query && "strings" in query) watchPostgres3({ Query: query.constructor }, calls);
  });
}
