// Node before 22.12 lacks the channel `http.client.request.created`. Its first event for a request comes once that has
// a socket and a whole body, and so maybe from other code than the request's maker.
import type { ClientRequest } from "node:http";
import { onNextWrite } from "./accessors.ts";
import { whenBuiltInLoads } from "./builtin-loads.ts";

/** Does nothing where Node has the channel. `onCreate` runs inside the constructor, which may still throw. */
export function onClientRequest(process: NodeJS.Process, onCreate: (request: ClientRequest) => void): void {
  const [major, minor] = process.versions.node.split(".").map(Number);
  if (major > 22 || (major === 22 && minor >= 12)) return;
  whenBuiltInLoads<{ ClientRequest: typeof ClientRequest }>(process, "_http_client", ({ ClientRequest }) =>
    onNextWrite(ClientRequest.prototype, "protocol", onCreate),
  );
}
