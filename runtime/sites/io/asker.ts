// Who has asked for a statement or a request. A driver may begin it much later, from the code of whoever freed a connection.
import { type Call, inProgress, runningCall } from "../../calls/call.ts";
import { innermost } from "../../calls/innermost.ts";
import { callerNode, observation } from "../../calls/observed-call.ts";
import { isSinkWork } from "../../calls/sink-context.ts";
import { NO_FRAME, nextFrame, stack } from "../../calls/stack.ts";
import type { Step } from "../../calls/tree.ts";

/** An empty asker is nobody. */
export interface Asker {
  call?: Call;
  /** Where the asker stands in the caller tree. A reset may give the step's block to another, so this is not the block. */
  step?: Step;
  isSink?: boolean;
}

/** Set while a bound callback runs. The stack's top or `innermost` changes when that calls timed code, which then asks for itself. */
let acting: { asker: Asker; top: number } | undefined;

export function currentAsker(): Asker {
  if (acting?.top === stack.top && innermost.id === 0) return acting.asker;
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

/** The callback may be called from the timed code that has freed a connection. That is not its caller, so the stack is hidden. */
function actFor(asker: Asker): () => void {
  const [outer, outerCall, outerId] = [acting, observation.callers?.current(), innermost.id];
  const { top, running, lowestBare } = stack;
  stack.top = nextFrame(0);
  stack.running = undefined;
  stack.lowestBare = NO_FRAME;
  innermost.id = 0;
  acting = { asker, top: stack.top };
  enterContext(asker.call);
  return () => {
    stack.top = top;
    stack.running = running;
    stack.lowestBare = lowestBare;
    innermost.id = outerId;
    acting = outer;
    enterContext(outerCall);
  };
}

/** Gives a callback that works for `asker`, whoever calls it. `before` gets the callback's first argument. */
export function bind(asker: Asker, callback: CallableFunction, before?: (error: unknown) => void): CallableFunction {
  return function bound(this: unknown, ...args: unknown[]): unknown {
    before?.(args[0]);
    const restore = actFor(asker);
    try {
      return Reflect.apply(callback, this, args);
    } finally {
      restore();
    }
  };
}
