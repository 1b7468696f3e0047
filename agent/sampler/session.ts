// V8's sampler for this thread. A session in the thread itself opens no port, and answers before `post` returns.
//
// A profiler that starts has to make a map of all code. That walks the whole heap, and misses the loops that have been
// compiled by then, whose time would go to their callers. So no profiler is ever started anew: the one with the long
// interval runs from the beginning too, and a console profile keeps each alive between two collections.
import type { Profiler } from "node:inspector";
import { hideConsoleProfile } from "../../node-patches/console-profile-events.ts";
import { now } from "../../runtime/api/agent.ts";
import { ownFlags } from "../../transformer/hosts/node/flags.ts";
import { INTERVAL_MS } from "./pace.ts";

const TITLE = "ts-timed";

/** Node's own sessions would print an error for a console profile. Beside those, samples are kept until they are needed. */
export const mayCollectOften: boolean =
  !process.env.NODE_V8_COVERAGE && !ownFlags().some((flag) => /^--(cpu.prof|experimental.test.coverage)/.test(flag));

export interface Taken {
  profile: Profiler.Profile;
  /** When it ended, on our clock. */
  endMs: number;
}

export interface Sampler {
  /** Gives the samples so far. With `isLast`, the sampler stays off. */
  take(isLast: boolean): Taken;
  /** Goes on at the long interval. Call it right after `take`. */
  slowDown(): void;
}

type Post = (method: string, parameters?: object) => unknown;

function startProfiler(intervalMs: number): Post {
  const session = new (process.getBuiltinModule("node:inspector").Session)();
  const send = session.post.bind(session);
  session.connect();
  const post: Post = (method, parameters = {}) => {
    let answer: { error: Error | null; result?: object } | undefined;
    send(method, parameters, (error, result) => {
      answer = { error, result };
    });
    if (!answer || answer.error) throw answer?.error ?? new Error(`no answer to ${method}`);
    return answer.result;
  };
  post("Profiler.enable");
  post("Profiler.setSamplingInterval", { interval: intervalMs * 1000 });
  post("Profiler.start");
  return post;
}

/** It throws if Node has no inspector, or denies it. */
export function startSampler(): Sampler {
  const inspector = process.getBuiltinModule("node:inspector");
  const { profile, profileEnd } = Reflect.get(inspector, "console") as Console;
  hideConsoleProfile(inspector.Session.prototype, TITLE);
  let spare = mayCollectOften ? startProfiler(INTERVAL_MS.long) : undefined;
  let current = startProfiler(INTERVAL_MS.short);

  function stop(): Taken {
    const endMs = now();
    return { profile: (current("Profiler.stop") as Profiler.StopReturnType).profile, endMs };
  }

  return {
    take(isLast) {
      if (isLast) {
        spare?.("Profiler.disable");
        return stop();
      }
      if (mayCollectOften) profile(TITLE);
      try {
        return stop();
      } finally {
        spare?.("Profiler.stop");
        for (const post of [spare, current]) post?.("Profiler.start");
        if (mayCollectOften) profileEnd(TITLE);
      }
    },
    slowDown() {
      if (!spare) return;
      current("Profiler.disable");
      [current, spare] = [spare, undefined];
    },
  };
}
