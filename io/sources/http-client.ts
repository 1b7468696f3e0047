// The requests that `node:http` and `node:https` send, each until its response has arrived in full.
import type { ClientRequest, IncomingMessage } from "node:http";
import { onClientRequest } from "../../node-patches/client-request.ts";
import type { Calls, IoCall } from "../calls.ts";
import { hiddenField } from "../hidden-field.ts";
import { guarded, subscribe, withRoom } from "../hooks.ts";
import { LEAST_FAILED_STATUS } from "./http-server.ts";

/** A request says its port nowhere else. */
function hostOf(request: ClientRequest): string {
  const port = /:\d+$/.exec(String(request.getHeader("host")))?.[0] ?? "";
  return (request.host.includes(":") ? `[${request.host}]` : request.host) + port;
}

/** To cancel a body that one does not need is no failure, unlike a timeout or the server's hanging up. */
function isCancelled({ socket }: ClientRequest): boolean {
  return !socket?.readableEnded && (socket?.errored?.name ?? "AbortError") === "AbortError";
}

export function watchHttpClients(calls: Calls): void {
  const { recorder } = calls;
  const enders = hiddenField<ClientRequest, () => void>();

  // The call begins late and is dated back, so that a request whose constructor throws leaves no call open.
  function onCreate(request: ClientRequest & { res?: IncomingMessage }): void {
    const [asker, startMs] = [recorder.asker(), recorder.now()];
    let call: IoCall | undefined;
    const begin = guarded(() => {
      call ??= calls.http(request.method, hostOf(request), request.path, asker, startMs);
    });
    const end = guarded(() => {
      begin();
      const { res } = request;
      call?.finish(Number(res?.statusCode) < LEAST_FAILED_STATUS && (res?.complete || isCancelled(request)));
    });
    enders.set(request, end);
    withRoom(request).on("socket", begin).on("close", end);
  }
  subscribe<{ request: ClientRequest }>("http.client.request.created", ({ request }) => onCreate(request));
  onClientRequest(process, guarded(onCreate));

  // This comes with the response's head. A body that nobody reads has no `end`, and has usually come with the head.
  subscribe<{ request: ClientRequest; response: IncomingMessage }>(
    "http.client.response.finish",
    ({ request, response }) => {
      const end = enders.get(request);
      if (!end) return;
      withRoom(response).on("end", end);
      queueMicrotask(() => response.complete && end());
    },
  );
}
