// Node 20 to 26. Node has no event for `spawnSync`, `execSync` or `execFileSync`, and the program may hold its own
// references to them. All three call one function of the deprecated `process.binding`.
import type { SpawnRequest } from "./child-spawn.ts";
import { withoutNodeWarnings } from "./quiet-warnings.ts";

type Spawn = (request: SpawnRequest) => unknown;

/** Each of them calls `run` in place of `spawn`, which starts the child and waits for its end. */
export function aroundSyncSpawn(process: NodeJS.Process, run: (request: SpawnRequest, spawn: Spawn) => unknown): void {
  const binding = withoutNodeWarnings(() => Reflect.get(process, "binding")("spawn_sync"));
  const { spawn } = binding;
  binding.spawn = (request: SpawnRequest): unknown => run(request, spawn);
}
