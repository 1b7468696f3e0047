// mysql2 and its pool. Its newest releases have channels, but with a subscriber they swallow the error of a query that
// has no callback and no listener. Nor do they say when a statement has its connection, or whether the pool was full.
import { type EventEmitter, errorMonitor } from "node:events";
import type { Asker, Calls, IoCall } from "../calls.ts";
import { hiddenField } from "../hidden-field.ts";
import { beforeUse, guarded, onNextWrite, withRoom, wrap } from "../hooks.ts";

interface Command extends EventEmitter {
  /** A query has `sql`, a preparation `query`, and an execution `statement`. */
  sql?: string;
  query?: string;
  statement?: { query: string };
  onResult?: CallableFunction;
  _connection?: object;
}

interface Pool {
  _connectionQueue: { length: number };
}

type Commands = Record<"Query" | "Execute" | "Prepare", { prototype: object }>;

export function watchMysqlCommands({ Query, Execute, Prepare }: Commands, calls: Calls): void {
  const { recorder } = calls;
  const askers = hiddenField<Command, Asker>();

  function onEnd(command: Command, asker: Asker, hook: (error: unknown) => void): void {
    const end = guarded(hook);
    if (command.onResult) command.onResult = recorder.bind(asker, command.onResult, end);
    else {
      withRoom(command).on(errorMonitor, end).prependListener("end", end);
      // The program's listeners would be in the async context of whoever opened the connection.
      beforeUse(command, "emit", () => recorder.enterContext(asker.call));
    }
  }

  function begin(command: Command, asker: Asker): void {
    const call = calls.statement("mysql", command.statement?.query ?? command.sql, asker);
    if (!call) return;
    onEnd(command, asker, (error) => calls.endStatement(call, command._connection ?? command, !error));
  }

  /** A statement that cannot be prepared is never executed. */
  function beginIfRefused(command: Command, asker: Asker): void {
    const startMs = recorder.now();
    onEnd(command, asker, (error) => error && calls.statement("mysql", command.query, asker, startMs)?.finish(false));
  }

  for (const { prototype } of [Query, Execute, Prepare]) {
    // The constructor sets this.
    onNextWrite<Command>(prototype, "onResult", (command) => void askers.set(command, recorder.asker()));
    beforeUse<Command>(prototype, "start", (command) => {
      const asker = askers.get(command);
      askers.set(command, undefined);
      if (asker) (prototype === Prepare.prototype ? beginIfRefused : begin)(command, asker);
    });
  }
}

export function watchMysqlPool({ prototype }: { prototype: object }, { recorder, pools }: Calls): void {
  wrap<Pool>(prototype, "getConnection", (pool, args) => {
    if (typeof args[0] !== "function") return undefined;
    const [asker, queued] = [recorder.asker(), pool._connectionQueue.length];
    let wait: IoCall | undefined;
    args[0] = recorder.bind(
      asker,
      args[0],
      guarded((error) => wait?.finish(!error)),
    );
    return () => {
      const owns = (connection?: { _pool?: Pool }): boolean => connection?._pool === pool;
      if (pool._connectionQueue.length > queued) wait = pools.beginWait("mysql2", pool, asker, owns);
    };
  });
}
