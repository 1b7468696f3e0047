// The requests that a server of `node:http`, `node:https` or `node:http2` answers.
import type { IncomingMessage, ServerResponse } from "node:http";
import type { Http2Server, IncomingHttpHeaders, ServerHttp2Stream } from "node:http2";
import type { Calls } from "../calls.ts";
import { guarded, subscribe, withRoom } from "../hooks.ts";

export const LEAST_FAILED_STATUS = 500;

export function watchHttpServers(calls: Calls): void {
  const { enterContext } = calls.recorder;

  /** `statusOf` gives nothing for a request that was closed with no answer, which counts as failed. */
  function follow(
    [method = "", target = ""]: (string | undefined)[],
    request: NodeJS.EventEmitter,
    response: NodeJS.EventEmitter,
    statusOf: () => unknown,
  ): void {
    const call = calls.request(method, target);
    if (!call) return;
    const end = guarded(() => call.finish(Number(statusOf()) < LEAST_FAILED_STATUS));
    withRoom(response).on("finish", end).on("close", end);
    // A body that arrives later ends in the async context of its connection.
    if (method !== "GET") withRoom(request).on("end", () => enterContext(call));
    enterContext(call);
  }

  subscribe<{ request: IncomingMessage; response: ServerResponse }>(
    "http.server.request.start",
    ({ request, response }) =>
      follow([request.method, request.url], request, response, () =>
        response.headersSent ? response.statusCode : undefined,
      ),
  );

  // Node 20 has no channel for HTTP/2, so each server is found by its first connection.
  const servers = new WeakSet<object>();
  const onStream = guarded((stream: ServerHttp2Stream, headers: IncomingHttpHeaders) =>
    follow([headers[":method"], headers[":path"]], stream, stream, () => stream.sentHeaders?.[":status"]),
  );
  subscribe<{ socket: { server?: Http2Server } }>("net.server.socket", ({ socket: { server } }) => {
    if (!server?.updateSettings || servers.has(server)) return;
    servers.add(server);
    withRoom(server).prependListener("stream", onStream);
  });
}
