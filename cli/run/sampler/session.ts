// V8's sampler for this thread. A session in the thread itself opens no port, and answers before `post` returns.
import type { Profiler } from "node:inspector";
import { now } from "../../../runtime/api/agent.ts";
import { ownFlags } from "../../../transformer/hosts/node/flags.ts";

const TITLE = "ts-timed";

/**
 * With no profile running, V8 drops its map of all code. To make it again walks the whole heap, and misses some compiled
 * loops. So a console profile holds the map between two of ours, unless Node's own session would print an error for it.
 */
export const mayHold: boolean =
  !process.env.NODE_V8_COVERAGE && !ownFlags().some((flag) => /^--(cpu.prof|experimental.test.coverage)/.test(flag));

interface Taken {
  profile: Profiler.Profile;
  /** When it ended, on our clock. */
  endMs: number;
}

/** Gives the function that takes the samples so far. Both throw if Node has no inspector, or denies it. */
export function startSampler(): () => Taken {
  const inspector = process.getBuiltinModule("node:inspector");
  const { profile, profileEnd } = Reflect.get(inspector, "console") as Console;
  const session = new inspector.Session();
  session.connect();

  function post(method: string): unknown {
    let answer: { error: Error | null; result?: object } = { error: new Error(`no answer to ${method}`) };
    session.post(method, (error, result) => {
      answer = { error, result };
    });
    if (answer.error) throw answer.error;
    return answer.result;
  }

  // No interval is set, so V8 samples at its default of one millisecond.
  post("Profiler.enable");
  post("Profiler.start");
  return () => {
    if (mayHold) profile(TITLE);
    try {
      const endMs = now();
      return { ...(post("Profiler.stop") as Profiler.StopReturnType), endMs };
    } finally {
      post("Profiler.start");
      if (mayHold) profileEnd(TITLE);
    }
  };
}
