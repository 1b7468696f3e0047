// V8's sampler for this thread. A session in the thread itself opens no port, and answers before `post` returns.
import type { Profiler } from "node:inspector";
import { hideConsoleProfile } from "../../node-patches/console-profile-events.ts";
import { now } from "../../runtime/api/agent.ts";
import { ownFlags } from "../../transformer/hosts/node/flags.ts";

const TITLE = "ts-timed";

/** Node's own sessions would print an error for a console profile. */
const hasNodesSession =
  Boolean(process.env.NODE_V8_COVERAGE) ||
  ownFlags().some((flag) => /^--(cpu.prof|experimental.test.coverage)/.test(flag));

export interface Sampler {
  /** Gives the samples so far, and the clock reading at their end. The sampler goes on. */
  take(): { profile: Profiler.Profile; endMs: number };
  /** The same, but the sampler stays off. */
  stop(): ReturnType<Sampler["take"]>;
  /** Starts it again with another interval. The samples since the last `take` are dropped. */
  restart(intervalMs: number): void;
  heapBytes(): number;
}

/** Each function here throws if Node has no inspector, or denies it. */
export function startSampler(intervalMs: number): Sampler {
  const inspector = process.getBuiltinModule("node:inspector");
  const { profile, profileEnd } = Reflect.get(inspector, "console") as Console;
  const { url } = inspector;
  const session = new inspector.Session();
  const send = session.post.bind(session);
  hideConsoleProfile(inspector.Session.prototype, TITLE);
  session.connect();

  function post(method: string, parameters: object = {}): unknown {
    let answer: { error: Error | null; result?: object } | undefined;
    send(method, parameters, (error, result) => {
      answer = { error, result };
    });
    if (!answer || answer.error) throw answer?.error ?? new Error(`no answer to ${method}`);
    return answer.result;
  }

  function restart(ms: number): void {
    post("Profiler.disable");
    post("Profiler.enable");
    post("Profiler.setSamplingInterval", { interval: ms * 1000 });
    post("Profiler.start");
  }

  function stop(): ReturnType<Sampler["take"]> {
    const endMs = now();
    return { profile: (post("Profiler.stop") as Profiler.StopReturnType).profile, endMs };
  }

  // With no profile running, V8 drops its map of all code. To make that again walks the whole heap, and misses some
  // compiled loops. So a console profile holds the map between two of ours, unless a debugger or Node would report it.
  function take(): ReturnType<Sampler["take"]> {
    const mayHold = !hasNodesSession && url() === undefined;
    if (mayHold) profile(TITLE);
    try {
      return stop();
    } finally {
      post("Profiler.start");
      if (mayHold) profileEnd(TITLE);
    }
  }

  restart(intervalMs);
  return { take, stop, restart, heapBytes: () => (post("Runtime.getHeapUsage") as { usedSize: number }).usedSize };
}
