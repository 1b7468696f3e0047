// The command's end of the line to each Node process of the program.
import { once } from "node:events";
import net from "node:net";
import { setTimeout } from "node:timers/promises";
import { type Order, onMessage, send, socketIn } from "./messages.ts";

/** A process that has only just begun connects within this time, and is then told what it has missed. */
const REPLAY_MS = 10_000;

export interface Watchdogs {
  /** How many processes are still running. */
  count(): number;
  tell(order: Order): void;
  /** Waits until no process is left, for so long at most. */
  allGone(mostMs: number): Promise<void>;
  close(): void;
}

export async function listenForWatchdogs(folder: string): Promise<Watchdogs> {
  const sockets = new Set<net.Socket>();
  const recent = new Set<Order>();

  function tell(order: Order): void {
    recent.add(order);
    setTimeout(REPLAY_MS, undefined, { ref: false }).then(() => recent.delete(order));
    for (const socket of sockets) send(socket, order);
  }

  const server = net.createServer((socket) => {
    sockets.add(socket.on("close", () => sockets.delete(socket)));
    onMessage(socket, tell);
    for (const order of recent) send(socket, order);
  });
  await once(server.listen(socketIn(folder)), "listening");

  async function allGone(mostMs: number): Promise<void> {
    const deadline = Date.now() + mostMs;
    while (sockets.size > 0 && Date.now() < deadline) await setTimeout(10);
  }

  function close(): void {
    server.close();
    for (const socket of sockets) socket.destroy();
  }
  return { count: () => sockets.size, tell, allGone, close };
}
