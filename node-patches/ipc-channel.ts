// Node 20 to 26. Node deletes the variables that describe a process's IPC channel, has no public way to ask for the
// channel's serialization, and begins to read a socket that it receives.
import type { SendHandle, SerializationType } from "node:child_process";

function hiddenField(object: object | undefined, name: string): object | undefined {
  const key = Object.getOwnPropertySymbols(object ?? {}).find(({ description }) => description === name);
  return key && Reflect.get(object as object, key);
}

export function ownChannel(): { fd: number; serialization: SerializationType } | undefined {
  if (!process.send) return undefined;
  const isAdvanced = hiddenField(hiddenField(process, "kChannelHandle"), "kMessageBuffer") !== undefined;
  const fd = Number(Reflect.get(process.channel ?? {}, "fd"));
  return { fd: fd >= 0 ? fd : 3, serialization: isAdvanced ? "advanced" : "json" };
}

export function stopReading(handle: SendHandle): void {
  Reflect.get(handle ?? {}, "_handle")?.readStop?.();
}
