// Node 20 to 26. The channel `child_process` announces a child before it is spawned, but gives no way to change the
// child's environment or arguments. Only the undocumented argument of the child's `spawn` method has those.
import type { ChildProcess } from "node:child_process";

export interface SpawnRequest {
  file: string;
  /** The first is the child's `argv0`. */
  args?: string[];
  envPairs?: string[];
}

/** `edit` gives the request that is made. */
export function beforeSpawn(child: ChildProcess, edit: (request: SpawnRequest) => SpawnRequest): void {
  function spawn(request: SpawnRequest): unknown {
    try {
      return Object.getPrototypeOf(child).spawn.call(child, edit(request));
    } finally {
      Object.assign(child, { spawnargs: request.args ?? [] });
    }
  }
  Object.defineProperty(child, "spawn", { value: spawn, writable: true, configurable: true });
}
