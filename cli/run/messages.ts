// What the command and the watchdog in each of the program's processes say to each other, a line of JSON at a time.
import type { Socket } from "node:net";
import path from "node:path";
import type { Signal } from "./inside/controls.ts";

/** A signal is on its way. With no `pid`, it went to the command's whole process group. */
export interface Notice {
  kind: "signal";
  signal: Signal;
  pid?: number;
  /** By `Date.now()`. A process that began later has not had it. */
  sentAt: number;
}

/** Both begin with writing the figures so far. After `leave` the process runs on, and after `kill` it does not. */
export type Order = Notice | { kind: "leave" | "kill" };

export function socketIn(folder: string): string {
  return path.join(process.platform === "win32" ? "\\\\?\\pipe" : "", folder, "socket");
}

export function send(socket: Socket, message: Order): void {
  socket.write(`${JSON.stringify(message)}\n`);
}

export function onMessage(socket: Socket, listen: (message: Order) => void): void {
  let partial = "";
  socket.setEncoding("utf8").on("data", (text) => {
    const lines = (partial + text).split("\n");
    partial = lines.pop() as string;
    for (const line of lines) listen(JSON.parse(line));
  });
  socket.on("error", () => {}); // The other end has gone, and "close" follows.
}
