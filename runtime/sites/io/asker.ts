// Who has asked for a statement or a request. A driver may begin it much later, from the code of whoever freed a connection.
import { type Call, inProgress, runningCall } from "../../calls/call.ts";
import { innermost } from "../../calls/innermost.ts";
import { callerNode, observation } from "../../calls/observed-call.ts";
import { isSinkWork } from "../../calls/sink-context.ts";
import { stack } from "../../calls/stack.ts";
import type { Step } from "../../calls/tree.ts";

/** An empty asker is nobody. */
export interface Asker {
  call?: Call;
  /** Where the asker stands in the caller tree. A reset may give the step's block to another, so this is not the block. */
  step?: Step;
  isSink?: boolean;
}

/** Set while a bound callback runs. `top` and `innermostId` change when that calls timed code, which then asks for itself. */
let acting: { asker: Asker; top: number; innermostId: number } | undefined;

export function currentAsker(): Asker {
  if (acting?.top === stack.top && acting.innermostId === innermost.id) return acting.asker;
  const isSink = stack.isOffTheClock || isSinkWork();
  const call = runningCall() ?? (isSink ? undefined : inProgress(observation.callers?.current()));
  return { call, step: observation.tree?.steps.get(callerNode(call)), isSink };
}

export function nodeOf({ step }: Asker): number {
  return step !== undefined && observation.tree?.steps.get(step.at) === step ? step.at : 0;
}

/** Makes `call` the caller of what the running callback goes on to do. */
export function enterContext(call: Call | undefined): void {
  observation.callers?.enter(call);
}

/** Gives a callback that works for `asker`, whoever calls it. `before` gets the callback's first argument. */
export function bind(asker: Asker, callback: CallableFunction, before?: (error: unknown) => void): CallableFunction {
  return function bound(this: unknown, ...args: unknown[]): unknown {
    const outer = acting;
    const outerCall = observation.callers?.current();
    before?.(args[0]);
    acting = { asker, top: stack.top, innermostId: innermost.id };
    enterContext(asker.call);
    try {
      return Reflect.apply(callback, this, args);
    } finally {
      acting = outer;
      enterContext(outerCall);
    }
  };
}
