// A supervisor's IPC channel. Node begins to read it before any of our code runs, so it cannot be handed on as it is.
import type { ChildProcess, SendHandle, Serializable } from "node:child_process";
import { once } from "node:events";
import { Server } from "node:net";
import { stopReading } from "../../node-patches/ipc-channel.ts";

type End = Pick<ChildProcess, "connected" | "send" | "disconnect"> & NodeJS.EventEmitter;

/** Passes messages on until `from` disconnects and the last has been written. */
async function pass(from: End, to: End): Promise<void> {
  let written = Promise.resolve();
  from.on("message", (message: Serializable, handle?: SendHandle) => {
    // This process must take no data or connection from a handle that it only passes on.
    stopReading(handle);
    written = new Promise((resolve) => to.send(message, handle, () => resolve()));
    if (handle instanceof Server) written.then(() => handle.close());
  });
  // Messages that came before the listener are given to it on the next tick.
  await (from.connected ? once(from, "disconnect").catch(() => {}) : new Promise(setImmediate));
  await written;
  if (to.connected) to.disconnect();
}

/** Settles when all that the child has sent has been passed on. */
export function relay(child: ChildProcess): Promise<void> {
  pass(process as End, child);
  return pass(child, process as End);
}
