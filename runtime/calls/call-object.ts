// The object that sinks get for a call.
import type { Call, EndedCall } from "../model/types.ts";
import type { CallerLink, Ending, Observed } from "./observe.ts";

/** A function that schedules itself for ever would hold all its earlier calls through `parent`. */
const MOST_ENDED_PARENTS = 100;

interface Described extends Observed {
  object?: Call;
  /** How many of the calls in its chain of parents had ended when a later one began. */
  endedParents?: number;
  isComplete?: boolean;
}

/** The nearest caller that sampling did not skip. */
function parentOf(call: Observed): Described | undefined {
  let link: CallerLink | undefined = call.link?.caller;
  while (link && !link.observed) link = link.caller;
  return link?.observed;
}

function describe(call: Described, parent: Described | undefined): void {
  const { name, file, line, labels, by, context } = call.tally.identity;
  call.object = { name, file, line, labels, by, index: call.index, startMs: call.startMs };
  if (context) call.object.context = context;
  if (call.args) call.object.args = Array.from(call.args);
  if (!parent?.object) return;
  call.object.parent = parent.object;
  call.endedParents = (parent.endedParents ?? 0) + (parent.link?.caller?.hasEnded ? 1 : 0);
  if (call.endedParents < MOST_ENDED_PARENTS) return;
  Reflect.deleteProperty(parent.object.parent ?? {}, "parent");
  call.endedParents = 1;
}

/** The same object for every sink. Callers that no sink asked for get theirs now. */
export function objectFor(call: Described): Call {
  const chain: Described[] = [];
  let known: Described | undefined = call;
  for (; known && !known.object; known = parentOf(known)) chain.push(known);
  for (const each of chain.reverse()) {
    describe(each, known);
    known = each;
  }
  return call.object as Call;
}

export function endedObjectFor(call: Described, { ms, ok, value }: Ending): EndedCall {
  const object = objectFor(call);
  if (call.isComplete) return object as EndedCall;
  call.isComplete = true;
  const captured = call.tally.fn.descriptor.capture && { [ok ? "result" : "error"]: value };
  const fields = { startMs: call.startMs, ms, failed: !ok, ...captured };
  try {
    Object.assign(object, fields);
  } catch {
    call.object = { ...object, ...fields }; // A sink has frozen it.
  }
  return call.object as EndedCall;
}
