// `node:sqlite` and better-sqlite3. A statement runs in the calling thread, so its time is work and no wait.
import { whenBuiltInLoads } from "../../node-patches/builtin-loads.ts";
import { orUndefined } from "../../transformer/core/or-undefined.ts";
import type { Calls, IoCall } from "../calls.ts";
import { type Around, guarded, wrap } from "../hooks.ts";

type Class = { prototype: object };
type TextOf = (self: never, args: unknown[]) => unknown;

class Statements {
  private readonly calls: Calls;
  /** The call of each iterator that has not ended. */
  private readonly iterated = new WeakMap<object, IoCall>();
  private readonly watched = new WeakSet<object>();

  constructor(calls: Calls) {
    this.calls = calls;
  }

  private begin(text: unknown, startMs?: number): IoCall | undefined {
    return this.calls.statement("sqlite", text, this.calls.recorder.asker(), startMs);
  }

  /** Runs `watch` on the object's prototype, if that is new. Node exports no class for some of its objects. */
  once(object: object, watch: (prototype: object) => void): void {
    const prototype = Object.getPrototypeOf(object);
    if (this.watched.has(prototype)) return;
    this.watched.add(prototype);
    watch(prototype);
  }

  /** `goesOn` says, of a method that has returned, whether the statement has more to do. */
  private stretch(call: IoCall | undefined, goesOn?: (result: never) => boolean): ReturnType<Around<object, never>> {
    if (!call || call.hasEnded) return undefined;
    call.resume();
    // Our own work since the call began would count as a wait.
    if (call.busyMs === 0) call.startMs = this.calls.recorder.now();
    return (ok, result) => (ok && goesOn?.(result) ? call.pause() : call.finish(ok));
  }

  watchStatements(prototype: object, textOf: TextOf): void {
    for (const name of ["run", "get", "all"])
      wrap(prototype, name, (self, args) => this.stretch(this.begin(textOf(self as never, args))));
    wrap(prototype, "iterate", (self, args) => {
      const call = this.begin(textOf(self as never, args));
      return this.stretch(call, (iterator: object) => {
        this.iterated.set(iterator, call as IoCall);
        this.once(iterator, (each) => this.watchIterators(each));
        return true;
      });
    });
  }

  private watchIterators(prototype: object): void {
    const hasMore = ({ done }: IteratorResult<unknown>): boolean => !done;
    wrap<object, never>(prototype, "next", (self) => this.stretch(this.iterated.get(self), hasMore));
    wrap<object, never>(prototype, "return", (self) => this.stretch(this.iterated.get(self)));
  }

  watchDatabases(prototype: object): void {
    wrap(prototype, "exec", (_, [text]) => this.stretch(this.begin(text)));
    // A statement that cannot be prepared is never run.
    wrap(prototype, "prepare", (_, [text]) => {
      const startMs = this.calls.recorder.now();
      return (ok) => ok || this.begin(text, startMs)?.finish(false);
    });
  }
}

export function watchBetterSqlite(addon: Partial<Record<"Database" | "Statement", Class>>, calls: Calls): void {
  if (!addon.Database || !addon.Statement) return;
  const statements = new Statements(calls);
  statements.watchDatabases(addon.Database.prototype);
  statements.watchStatements(addon.Statement.prototype, ({ source }: { source: string }) => source);
}

export function watchNodeSqlite(calls: Calls): void {
  function watch({ DatabaseSync, StatementSync }: Record<"DatabaseSync" | "StatementSync", Class>): void {
    const statements = new Statements(calls);
    statements.watchDatabases(DatabaseSync.prototype);
    // The getter throws once the database is closed, and the method is to say so itself.
    statements.watchStatements(StatementSync.prototype, (statement: { sourceSQL: string }) =>
      orUndefined(() => statement.sourceSQL),
    );
    if (!("createTagStore" in DatabaseSync.prototype)) return;
    const templateText: TextOf = (_, [strings]) => Array.isArray(strings) && strings.join("?");
    wrap<object, object>(DatabaseSync.prototype, "createTagStore", () => (ok, store) => {
      if (ok) statements.once(store, (prototype) => statements.watchStatements(prototype, templateText));
    });
  }
  whenBuiltInLoads(process, "sqlite", guarded(watch));
}
