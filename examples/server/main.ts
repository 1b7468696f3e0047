// Serves /menu, /price?item=tea and /hash?text=x on loopback. Stop it with Ctrl-C to see the table.
import { createWriteStream } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { addSink, configure } from "ts-timed";
import * as handlers from "./handlers.js";

const ALERT_MS = 50;
const routes = new Map<string, (query: URLSearchParams) => string | Promise<string>>(Object.entries(handlers));

const log = createWriteStream("calls.log", { flags: "a" });
const write = (line: string): Promise<void> =>
  new Promise((resolve, reject) => log.write(`${line}\n`, (error) => (error ? reject(error) : resolve())));
log.on("error", () => {}); // Each failed write rejects, and ts-timed reports that.

configure({ output: "table" });
addSink({
  start: (call) => write(`before ${call.name} #${call.index}`),
  end: (call) => write(`after ${call.name} #${call.index} ${call.failed ? "failed" : "ok"} ${call.ms.toFixed(3)} ms`),
});
addSink({
  end(call) {
    if (call.ms > ALERT_MS) console.log(`ALERT: ${call.name} took ${call.ms.toFixed(0)} ms`);
  },
});

const server = createServer(async (request, response) => {
  try {
    const url = new URL(request.url ?? "/", "http://127.0.0.1");
    const handler = routes.get(url.pathname.slice(1));
    if (handler) response.end(await handler(url.searchParams));
    else response.writeHead(404).end("not found");
  } catch (error) {
    response.writeHead(400).end((error as Error).message);
  }
});
server.listen(Number(process.env.PORT ?? 0), "127.0.0.1", () => {
  console.log(`listening on http://127.0.0.1:${(server.address() as AddressInfo).port}`);
});
