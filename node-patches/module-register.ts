// Node 20 to 26. Node has no event for a loader that the program registers. Ours have to go ahead of that loader, and into
// its thread, since Node mixes hooks in two threads badly.
import Module from "node:module";

export function beforeRegister(onRegister: () => void): void {
  const { register } = Module;
  Module.register = ((...args: Parameters<typeof register>) => {
    onRegister();
    register(...args);
  }) as typeof register;
  Module.syncBuiltinESMExports();
}
