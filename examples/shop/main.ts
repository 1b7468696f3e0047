// A slow server, and four visitors who use it on loopback. It stops when they are done.
import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { getInvoice, getOrders } from "./routes.js";

const VISITORS = 4;
const PAGES = ["/orders", "/orders", "/orders", "/orders", "/orders", "/invoice"];

const server = createServer(async (request, response) => {
  response.end(JSON.stringify(await (request.url === "/invoice" ? getInvoice() : getOrders())));
});
await once(server.listen(0, "127.0.0.1"), "listening");
const origin = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;

/** @timed off */
async function visit(first: number): Promise<void> {
  for (let step = 0; step < 2 * PAGES.length; step++) {
    const response = await fetch(origin + PAGES[(first + step) % PAGES.length]);
    await response.json();
  }
}

const visits = [];
for (let visitor = 0; visitor < VISITORS; visitor++) visits.push(visit(visitor));
await Promise.all(visits);
server.close();
server.closeAllConnections();
console.log(`served ${VISITORS * 2 * PAGES.length} requests`);
