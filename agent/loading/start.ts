// Times the loading of this thread's modules.
import path from "node:path";
import { MessageChannel, type MessagePort, receiveMessageOnPort } from "node:worker_threads";
import { watchLoads } from "../../node-patches/commonjs-loads.ts";
import { hookResolving } from "../../node-patches/commonjs-resolve.ts";
import { attach } from "../../runtime/api/agent.ts";
import { addHooks } from "../../transformer/hosts/node/hook-chain.ts";
import { isRunByLoader } from "../sampler/stacks.ts";
import { sleep } from "../sleep.ts";
import { EVALUATED, type Moment, type Step, thisMoment } from "./events.ts";
import { LoadingHooks } from "./hooks.ts";
import { Packages } from "./packages.ts";
import { Timeline } from "./timeline.ts";

/** Call it after our other module hooks have been added, so that it sees what those give. */
export function timeLoading(): void {
  const packages = new Packages();
  const timeline = new Timeline(packages);
  let fromHooksThread: MessagePort | undefined;

  /** The hooks thread's steps wait in the port until this thread has one of its own, so they wake no event loop. */
  function caughtUp(): Moment {
    for (;;) {
      const next = fromHooksThread && receiveMessageOnPort(fromHooksThread);
      if (!next) return thisMoment();
      timeline.add(...(next.message as [Step, Moment]), "hooks");
    }
  }
  const report = (step: Step): void => timeline.add(step, caughtUp(), "program");

  watchLoads((module) => {
    if (!path.isAbsolute(module.id)) return undefined;
    timeline.startCommonJs(module, caughtUp());
    return () => timeline.endCommonJs(module, caughtUp());
  });
  let sleptMs = sleep.totalMs;
  function onEvaluated(file: string): void {
    report({ step: "evaluated", file, hasWaited: sleep.totalMs > sleptMs || !isRunByLoader(onEvaluated) });
    sleptMs = sleep.totalMs;
  }
  Reflect.defineProperty(process, Symbol.for(EVALUATED), { value: onEvaluated });
  const { resolve, load } = new LoadingHooks(report);
  addHooks({
    inThisThread: { resolve, load },
    threadFile: "node/loading-hooks.cjs",
    threadPort() {
      const { port1, port2 } = new MessageChannel();
      fromHooksThread = port1;
      return port2;
    },
    onMove: () =>
      hookResolving((specifier, importer, next) => {
        report({ step: "asked", importer });
        const file = next(specifier);
        if (!path.isAbsolute(file)) return file;
        report({ step: "found", file, importer, specifier });
        // The entry file, which `watchLoads` leaves out.
        if (importer === undefined) packages.addFile(file);
        return file;
      }),
  });
  attach({ reset: () => packages.reset() });
}
