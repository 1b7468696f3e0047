// Node 20 to 26. V8 reports a console profile to every inspector session that has enabled the profiler. The protocol has
// no other way for one session to run two profiles at once.
import type { Session } from "node:inspector";

const { apply } = Reflect;

/** Keeps the events of the console profiles with this title from this thread's sessions. */
export function hideConsoleProfile(prototype: Session, title: string): void {
  function emit(this: Session, ...args: [event: string, message?: { params?: { title?: string } }]): boolean {
    return args[1]?.params?.title !== title && apply(Object.getPrototypeOf(prototype).emit, this, args);
  }
  Reflect.defineProperty(prototype, "emit", { value: emit, writable: true, configurable: true });
}
