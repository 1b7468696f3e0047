// Node 20 to 26. Node has no event for `spawnSync`, `execSync` or `execFileSync`, and the program may hold its own
// references to them. All three call one function of the deprecated `process.binding`.
import { withoutNodeWarnings } from "./quiet-warnings.ts";

/** Calls `onSpawn` before each of them starts its child, and again once that child has ended. */
export function aroundSyncSpawn(process: NodeJS.Process, onSpawn: () => void): void {
  const binding = withoutNodeWarnings(() => Reflect.get(process, "binding")("spawn_sync"));
  const { spawn } = binding;
  binding.spawn = (options: unknown): unknown => {
    onSpawn();
    const result = spawn(options);
    onSpawn();
    return result;
  };
}
