// Node's hooks thread loads this, to tell the program's thread how its modules load.
import type { MessagePort } from "node:worker_threads";
import { thisMoment } from "../loading/events.ts";
import { LoadingHooks } from "../loading/hooks.ts";

let toProgram: MessagePort | undefined;
const hooks = new LoadingHooks((step) => toProgram?.postMessage([step, thisMoment()]));

export function initialize(port: MessagePort): void {
  toProgram = port;
}

export const resolve: LoadingHooks["resolveAsync"] = hooks.resolveAsync;
export const load: LoadingHooks["loadAsync"] = hooks.loadAsync;
