// The requests of `fetch` and of undici. Their later events may run in another request's async context.
import type { Asker, Calls, IoCall } from "../calls.ts";
import { hiddenField } from "../hidden-field.ts";
import { subscribe, wrap } from "../hooks.ts";
import { LEAST_FAILED_STATUS } from "./http-server.ts";

interface Event {
  request: { method: string; origin: string | URL; path: string; upgrade: string | null };
  response: { statusCode: number };
  error?: Error;
}

/** A pool makes a request's object right after it has taken the request from its queue, with nothing to link the two. */
let dequeued: Asker | undefined;

export function watchUndici(calls: Calls): void {
  const open = hiddenField<object, { call: IoCall; status?: number }>();
  subscribe<Event>("undici:request:create", ({ request }) => {
    const asker = dequeued ?? calls.recorder.asker();
    dequeued = undefined;
    // An upgrade, as to a WebSocket, has no event for its end.
    if (request.upgrade || request.method === "CONNECT") return;
    const call = calls.http(
      request.method,
      String(request.origin).replace(/^.*(?:\/\/|@)|\/$/g, ""),
      request.path,
      asker,
    );
    if (call) open.set(request, { call });
  });
  subscribe<Event>("undici:request:headers", ({ request, response }) => {
    const known = open.get(request);
    if (known) known.status = response.statusCode;
  });
  function end({ request, error }: Event): void {
    const { call, status } = open.get(request) ?? {};
    // To cancel a body that one does not need is no failure.
    call?.finish(Number(status) < LEAST_FAILED_STATUS && (!error || error.name === "AbortError"));
  }
  subscribe("undici:request:trailers", end);
  subscribe("undici:request:error", end);
}

/** The queue of a pool with a limit on `connections`, for which undici has no event. */
export function watchUndiciQueue({ prototype }: { prototype: object }, { recorder, pools }: Calls): void {
  const queued = new WeakMap<object, { asker: Asker; wait: IoCall | undefined }>();
  wrap<object>(prototype, "push", (queue, [item]) => {
    const asker = recorder.asker();
    queued.set(item as object, { asker, wait: pools.beginWait("undici", queue, asker, () => false) });
    return undefined;
  });
  wrap<object, object>(prototype, "shift", () => (_, item) => {
    const { asker, wait } = queued.get(item) ?? {};
    wait?.finish(true);
    dequeued = asker;
    // A pool that is destroyed empties its queue, and makes no request.
    if (asker) queueMicrotask(() => (dequeued = undefined));
  });
}
