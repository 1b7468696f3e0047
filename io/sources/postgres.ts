// The package postgres from release 4, by its channels.
import { cached } from "../../transformer/core/cached.ts";
import type { Asker, Calls, IoCall } from "../calls.ts";
import { hiddenField } from "../hidden-field.ts";
import { beforeUse, subscribe } from "../hooks.ts";
import { Pipeline } from "./pipeline.ts";
import { watchPostgres3 } from "./postgres-3.ts";
import { watchBuilders } from "./postgres-builders.ts";

interface Query {
  query: string | null;
  database: string;
  connection: number | null;
  sent: number | null;
  queued: number;
  error?: unknown;
}

interface PoolEvent {
  event: "open" | "idle" | "wait" | "lease" | "release" | "close";
  connection: number;
  waited: number;
}

/** What the channels do not say of a query. */
interface Origin {
  asker: Asker;
  /** Any object that each pool has one of. */
  pool: object;
}

interface Connection {
  pipeline: Pipeline;
  /** Set while a transaction or `reserve` has the connection. `times` stay until its first statement says who has asked. */
  lease?: { times?: [askedMs: number, givenMs: number] };
}

export function watchPostgres(calls: Calls): void {
  const { recorder } = calls;
  const asked = hiddenField<Query, Origin & { call: IoCall }>();
  const connections = new Map<number | null, Connection>();
  /** For a copy of the package whose queries we do not see. */
  const poolOf = cached((_database: string) => ({}));

  /** `run` publishes the query's start, with nothing that leads back to the query. */
  let running: Origin | undefined;
  watchBuilders(calls, (prototype, askerOf) => {
    if (!("run" in prototype)) return watchPostgres3(prototype, askerOf, calls);
    beforeUse<{ handler: { options: object } }>(prototype, "run", (query) => {
      running = { asker: askerOf(query), pool: query.handler.options };
    });
  });

  subscribe<PoolEvent>("postgres:pool", ({ event, connection: id, waited }) => {
    const connection = connections.get(id);
    if (event === "open") connections.set(id, { pipeline: new Pipeline() });
    if (event === "close") connections.delete(id);
    if (connection && event === "lease") connection.lease = { times: [recorder.now() - waited, recorder.now()] };
    if (connection && event === "release") connection.lease = undefined;
  });

  subscribe<Query>("tracing:postgres:query:start", (query) => {
    const { asker, pool } = running ?? { asker: recorder.asker(), pool: poolOf(query.database) };
    running = undefined;
    const call = calls.statement("postgres", query.query ?? "(file or batch)", asker);
    if (call) asked.set(query, { asker, pool, call });
  });

  subscribe<Query>("tracing:postgres:query:asyncStart", (query) => {
    const known = asked.get(query);
    if (!known) return;
    const { asker, pool, call } = known;
    const { pipeline = new Pipeline(), lease } = connections.get(query.connection) ?? {};
    const [askedMs, endMs] = [call.startMs, recorder.now()];
    // A test's fake clock may have given `queued` and `sent`.
    const sentMs = Math.min(endMs, askedMs + Math.max(0, (query.sent ?? 0) - query.queued));
    call.startMs = Math.max(sentMs, pipeline.freeSinceMs);
    const times: [number, number] | undefined = lease ? lease.times : [askedMs, call.startMs];
    if (times) pipeline.handOver(calls, pool, asker, ...times);
    if (lease) lease.times = undefined;
    call.finish(query.error === undefined, endMs);
    pipeline.addEnded(call, endMs);
  });
}
