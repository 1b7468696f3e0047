// The three reasons to observe calls. Each function here switches one on, and gives the function that switches it off.
import { shared } from "../platform/shared.ts";
import { SECTIONS } from "../record/sections.ts";
import { attach } from "./attach.ts";
import { Callers } from "./callers.ts";
import type { BeginCall } from "./functions.ts";
import { ObservedCall, type Observer, observation } from "./observed-call.ts";
import { Tree } from "./tree.ts";

const beginObserved: BeginCall = (row, args) => new ObservedCall(row).begin(args);

export function addObserver(observer: Observer): () => void {
  // The list is replaced, since an observer may add or remove another while the old list is being filtered.
  observation.observers = [...observation.observers, observer];
  const detach = attach({ beginFor: (fn) => (observer.wants(fn) ? beginObserved : undefined) });
  return () => {
    observation.observers = observation.observers.filter((each) => each !== observer);
    detach();
  };
}

/** Gives each call its caller, also across `await`, timers and callbacks. */
export function followCallers(): () => void {
  observation.callers ??= new Callers();
  const { callers } = observation;
  const detach = attach({ beginFor: () => beginObserved });
  callers.followers++;
  return () => {
    detach();
    if (--callers.followers > 0) return;
    callers.stop();
    observation.callers = undefined;
  };
}

/** A thread keeps its one tree when recording stops, because the calls in progress still end in that tree. */
const tree = shared("tree", /* @__PURE__ */ new Tree());
const resetsTree = shared("reset-tree", { reset: () => tree.reset() });

/** After recording has stopped, the tree keeps its figures until a reset, as the rows do. */
export function recordTree(): () => void {
  attach(resetsTree);
  const detach = attach({ section: SECTIONS.tree });
  const stopFollowing = followCallers();
  observation.tree = tree;
  return () => {
    observation.tree = undefined;
    stopFollowing();
    detach();
  };
}
