// pg and its pool. Neither has a channel, and the pool's events do not say who has waited.
import type { Asker, Calls, IoCall } from "../calls.ts";
import { hiddenField } from "../hidden-field.ts";
import { beforeUse, guarded, onNextWrite, wrap } from "../hooks.ts";

/** Also a cursor or a stream. */
interface Query {
  text?: string;
  name?: string;
  cursor?: Query;
  _canceledDueToError?: unknown;
}

interface Client {
  _queryQueue?: Query[];
  /** The name in earlier releases. */
  queryQueue: Query[];
  connection: NodeJS.EventEmitter & { parsedStatements: Record<string, string> };
}

interface Waiter {
  callback: CallableFunction;
}

interface Pool {
  _pendingQueue: Waiter[];
  _clients: Client[];
  options: { max: number };
  totalCount: number;
  idleCount: number;
  waitingCount: number;
}

function holderOf(object: object, name: string): object {
  return Object.hasOwn(object, name) ? object : holderOf(Object.getPrototypeOf(object), name);
}

/** The clients that a query is given to use the same three methods of it, whatever its class. */
export function watchPgClient({ prototype }: { prototype: object }, calls: Calls): void {
  const { recorder } = calls;
  const asked = hiddenField<Query, { asker: Asker; client: Client; call?: IoCall }>();

  function begin(query: Query): void {
    const known = asked.get(query);
    if (!known) return;
    const text = (query.cursor ?? query).text ?? known.client.connection.parsedStatements[String(query.name)];
    known.call ??= calls.statement("postgres", text, known.asker);
  }

  function end(query: Query, ok: boolean): void {
    const known = asked.get(query);
    if (!known) return;
    const { asker, client, call } = known;
    asked.set(query, undefined);
    if (call) calls.endStatement(call, client, ok);
    // The query's callback runs next, and would be in the async context of whoever opened the connection.
    recorder.enterContext(asker.call);
  }

  const hooks = Object.entries({
    submit: begin,
    handleError: (query: Query) => end(query, false),
    handleReadyForQuery: (query: Query) => end(query, !query._canceledDueToError),
  }).map(([name, hook]) => ({ name, hook, holders: new WeakSet<object>() }));

  /** The last class of query whose prototype has all the hooks. A stream has methods of its own. */
  let plainPrototype: object | undefined;

  // Before Node 24, a socket stays in the async context that `end` has entered.
  beforeUse<Client>(prototype, "_attachListeners", ({ connection }) => {
    connection.on("notification", () => recorder.enterContext(undefined));
  });

  // `query` calls this right after it has put the query in the queue.
  beforeUse<Client>(prototype, "_pulseQueryQueue", (client) => {
    const query = (client._queryQueue ?? client.queryQueue).at(-1);
    if (!query || asked.get(query)) return;
    asked.set(query, { asker: recorder.asker(), client });
    if (Object.getPrototypeOf(query) === plainPrototype) return;
    if (!Object.hasOwn(query, "handleError")) plainPrototype = Object.getPrototypeOf(query);
    for (const { name, hook, holders } of hooks) {
      const holder = holderOf(query, name);
      if (holders.has(holder)) continue;
      holders.add(holder);
      beforeUse(holder, name, hook);
    }
  });
}

export function watchPgPool({ prototype }: { prototype: object }, { recorder, pools }: Calls): void {
  function beforeQueued(pool: Pool, waiter: Waiter): undefined {
    const asker = recorder.asker();
    const isFull = pool.totalCount - pool.idleCount + pool.waitingCount >= pool.options.max;
    const wait = isFull ? pools.beginWait("pg", pool, asker, (client) => pool._clients.includes(client)) : undefined;
    waiter.callback = recorder.bind(asker, waiter.callback, wait && guarded((error) => wait.finish(!error)));
    if (wait) onNextWrite(waiter, "timedOut", () => wait.finish(false));
  }
  // `connect` calls `_isFull` first. Then it either queues a waiter, or makes a client for that.
  beforeUse<Pool>(prototype, "_isFull", (pool) => {
    const queue = pool._pendingQueue;
    if (!Object.hasOwn(queue, "push")) wrap(queue, "push", (_, [waiter]) => beforeQueued(pool, waiter as Waiter));
  });
  wrap(prototype, "newClient", (_, args) => {
    const waiter = args[0] as Waiter;
    waiter.callback = recorder.bind(recorder.asker(), waiter.callback);
    return undefined;
  });
}
