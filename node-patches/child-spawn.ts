// Node 20 to 26. The channel `child_process` announces a child before it is spawned, but gives no way to change the
// child's environment. Only the undocumented argument of the child's `spawn` method has that.
import type { ChildProcess } from "node:child_process";

export interface SpawnRequest {
  args?: string[];
  envPairs?: string[];
}

/** `edit` may change the request. */
export function beforeSpawn(child: ChildProcess, edit: (request: SpawnRequest) => void): void {
  function spawn(request: SpawnRequest): unknown {
    edit(request);
    return Object.getPrototypeOf(child).spawn.call(child, request);
  }
  Object.defineProperty(child, "spawn", { value: spawn, writable: true, configurable: true });
}
