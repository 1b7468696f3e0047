// The package redis. Its newest releases have a channel, but that leaves out the commands of a `MULTI`, and adds frames to
// the stack traces of errors. Each command of any release enters one kind of list.
import type { Calls } from "../calls.ts";
import { hiddenField } from "../hidden-field.ts";
import { precede, wrap } from "../hooks.ts";
import { beforeTaskQueued, type Task } from "./redis-pool.ts";

interface Queued {
  args?: unknown[];
  resolve: CallableFunction;
  reject: CallableFunction;
}

type Lists = Record<"DoublyLinkedList" | "SinglyLinkedList", { prototype: object }>;

export function watchRedis({ DoublyLinkedList, SinglyLinkedList }: Lists, calls: Calls): void {
  const seen = hiddenField<Queued, true>();
  function beforeQueued(list: object, args: unknown[]): undefined {
    const item: Queued & Task = Object(args.at(-1));
    // Some lists hold clients, and a command is queued more than once.
    if (!item.reject || seen.get(item)) return;
    seen.set(item, true);
    if (Object.hasOwn(item, "fn")) beforeTaskQueued(list, item, calls);
    if (!Array.isArray(item.args)) return;
    const call = calls.redis(item.args[0], item.args[1], calls.recorder.asker());
    precede(item, "resolve", () => call?.finish(true));
    precede(item, "reject", () => call?.finish(false));
  }
  const { prototype } = DoublyLinkedList;
  for (const name of ["push", "unshift", "insertAfter"]) if (name in prototype) wrap(prototype, name, beforeQueued);
  // Release 5 has the tasks of a pool in this kind of list.
  wrap(SinglyLinkedList.prototype, "push", beforeQueued);
}
