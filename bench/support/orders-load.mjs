// Load for the service in e2e/projects/orders. It is sent from the caller's process, and each answer is checked.
import assert from "node:assert/strict";
import http from "node:http";
import { json } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";

const CLIENTS = 8;
const NEW_ORDER = { customerId: 3, items: [1, 2, 3].map((productId) => ({ productId, quantity: 2 })) };

const LIST = { handler: "listOrders", path: "/orders", status: 200, isRight: (orders) => orders.length === 20 };
const SHOW = { handler: "showOrder", path: "/orders/1", status: 200, isRight: ({ cents }) => cents === 900 };
const CREATE = { handler: "createOrder", path: "/orders", body: NEW_ORDER, status: 201, isRight: ({ id }) => id > 20 };
const MIX = [LIST, SHOW, LIST, CREATE];

/** By `node:http`, since `fetch` would take much of the processor from the service. */
async function send(url, agent, { path, body, status, isRight }) {
  const options = body ? { method: "POST", headers: { "content-type": "application/json" } } : {};
  const response = await new Promise((resolve, reject) => {
    const request = http.request(url + path, { ...options, agent }, resolve);
    request.on("error", reject).end(JSON.stringify(body));
  });
  assert.equal(response.statusCode, status, `${path} gave the status ${response.statusCode}`);
  const answer = await json(response);
  if (!isRight(answer)) throw new Error(`${path} gave ${JSON.stringify(answer)}`);
}

/**
 * Sends so many `requests`, or for so many `seconds`, at most at the `rate` a second. Gives the count for each handler,
 * and the requests a second.
 */
export async function sendLoad(url, { requests = Infinity, seconds = Infinity, rate = Infinity }) {
  const agent = new http.Agent({ keepAlive: true });
  const start = performance.now();
  const elapsed = () => (performance.now() - start) / 1000;
  const counts = {};
  let sent = 0;
  async function client() {
    while (sent < requests && elapsed() < seconds) {
      const kind = MIX[sent++ % MIX.length];
      counts[kind.handler] = (counts[kind.handler] ?? 0) + 1;
      if (sent / rate > elapsed()) await sleep((sent / rate - elapsed()) * 1000);
      await send(url, agent, kind);
    }
  }
  try {
    await Promise.all(Array.from({ length: CLIENTS }, client));
    return { counts, perSecond: sent / elapsed() };
  } finally {
    agent.destroy();
  }
}
