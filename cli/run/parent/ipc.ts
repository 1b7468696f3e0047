// A supervisor's IPC channel. Node begins to read it before any of our code runs, so it cannot be handed on as it is.
import type { ChildProcess, SendHandle, Serializable, SerializationType } from "node:child_process";
import { once } from "node:events";
import { Server } from "node:net";

type End = Pick<ChildProcess, "connected" | "send" | "disconnect"> & NodeJS.EventEmitter;

function hiddenField(object: object | undefined, name: string): object | undefined {
  const key = Object.getOwnPropertySymbols(object ?? {}).find(({ description }) => description === name);
  return key && Reflect.get(object as object, key);
}

/** Node deletes the variables that give these, and has no public way to ask for the serialization. */
export function ownChannel(): { fd: number; serialization: SerializationType } | undefined {
  if (!process.send) return undefined;
  const isAdvanced = hiddenField(hiddenField(process, "kChannelHandle"), "kMessageBuffer") !== undefined;
  const fd = Number(Reflect.get(process.channel ?? {}, "fd"));
  return { fd: fd >= 0 ? fd : 3, serialization: isAdvanced ? "advanced" : "json" };
}

/** Passes messages on until `from` disconnects and the last has been written. */
async function pass(from: End, to: End): Promise<void> {
  let written = Promise.resolve();
  from.on("message", (message: Serializable, handle?: SendHandle) => {
    // This process must take no data or connection from a handle that it only passes on.
    Reflect.get(handle ?? {}, "_handle")?.readStop?.();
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
