// The package redis. Its newest releases have a channel, but that leaves out the commands of a `MULTI`, and adds frames to
// the stack traces of errors. Each command of any release enters one kind of list.
import type { Calls } from "../calls.ts";
import { hiddenField } from "../hidden-field.ts";
import { precede, wrap } from "../hooks.ts";

interface Queued {
  args?: unknown[];
  resolve: CallableFunction;
  reject: CallableFunction;
}

export function watchRedis({ DoublyLinkedList }: { DoublyLinkedList: { prototype: object } }, calls: Calls): void {
  const seen = hiddenField<Queued, true>();
  function beforeQueued(_: object, args: unknown[]): undefined {
    const command = args.at(-1) as Queued;
    // Other lists hold clients, and a command may be queued again.
    if (!Array.isArray(command?.args) || !command.reject || seen.get(command)) return;
    seen.set(command, true);
    const call = calls.redis(command.args[0], calls.recorder.asker());
    precede(command, "resolve", () => call?.finish(true));
    precede(command, "reject", () => call?.finish(false));
  }
  const { prototype } = DoublyLinkedList;
  for (const name of ["push", "unshift", "insertAfter"]) if (name in prototype) wrap(prototype, name, beforeQueued);
}
