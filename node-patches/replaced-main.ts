// Node 20 to 26. A preload has no public way to keep the main file from running while the process lives on.
import Module from "node:module";

export function replaceMain(run: () => void): void {
  Module.runMain = run;
}
