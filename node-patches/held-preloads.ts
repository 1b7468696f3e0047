// Node 20 to 26. Node runs every `--require` again in the thread for module hooks, even if the program has no hooks of
// its own, and a preload has no public way to put off the preloads that follow it.
import Module from "node:module";

const loader = Module as unknown as { _load(request: string, parent?: { id: string }, isMain?: boolean): unknown };
const held: (() => unknown)[] = [];

/** Keeps Node from running the `--require`s that follow the one in progress. Earlier ones have already run. */
export function holdPreloads(): void {
  const { _load } = loader;
  loader._load = (request, parent, isMain) => {
    if (parent?.id !== "internal/preload") return _load(request, parent, isMain);
    return held.push(() => loader._load(request, parent, isMain));
  };
  queueMicrotask(() => {
    loader._load = _load;
  });
}

export function runHeldPreloads(): void {
  for (const run of held.splice(0)) run();
}
