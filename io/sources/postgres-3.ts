// Release 3 of the package postgres, which has no channel.
import type { Asker, Calls, IoCall } from "../calls.ts";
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

export function watchPostgres3(prototype: object, askerOf: (query: object) => Asker, calls: Calls): void {
  const { recorder } = calls;
  const connections = new WeakMap<object, { pipeline: Pipeline; pool?: object }>();

  beforeUse<Query>(prototype, "handle", (query) => {
    if (query.executed) return;
    const [asker, askedMs] = [askerOf(query), recorder.now()];
    let end: ((ok: boolean) => void) | undefined;
    function begin(call: IoCall | undefined): typeof end {
      if (!call) return undefined;
      const connection = connections.get(query.state) ?? { pipeline: new Pipeline() };
      connections.set(query.state, connection);
      const isOfProgram = "debug" in query.handler;
      // A transaction begins with a statement of the pool's.
      if (isOfProgram) connection.pool ??= query.handler;
      if (connection.pool === query.handler)
        connection.pipeline.handOver(calls, query.handler, asker, askedMs, call.startMs);
      return (ok) => {
        end = undefined;
        call.finish(ok);
        if (isOfProgram) connection.pipeline.addEnded(call, recorder.now());
      };
    }
    onNextWrite(query, "active", () => {
      if (query.active) end = begin(calls.statement("postgres", query.string, asker));
    });
    beforeUse(query, "resolve", () => end?.(true));
    beforeUse(query, "reject", () => end?.(false));
  });
}
