// The object that sinks get for a call.

import type { Ending } from "../calls/call.ts";
import { type ObservedCall, parentOf } from "../calls/observed-call.ts";
import type { Call, EndedCall } from "../model/types.ts";

function describe({ row, index, startMs, args }: ObservedCall, parent: Call | undefined): Call {
  const { name, file, line, labels, by, context, kind } = row.identity;
  const object: Call = { name, file, line, labels, by, index, startMs };
  if (kind) object.kind = kind;
  if (context) object.context = context;
  if (args) object.args = Array.from(args);
  if (parent) object.parent = parent;
  return object;
}

/** Every sink gets the same object. Callers that no sink has asked for get their objects now, to serve as `parent`. */
export function objectFor(call: ObservedCall): Call {
  const chain: ObservedCall[] = [];
  let known: ObservedCall | undefined = call;
  for (; known && !known.object; known = parentOf(known)) if (known === call || !known.hasEnded) chain.push(known);
  for (const each of chain.reverse()) {
    each.object = describe(each, known?.object);
    known = each;
  }
  return call.object as Call;
}

export function endedObjectFor(call: ObservedCall, { ms, ok, value }: Ending): EndedCall {
  const object = objectFor(call);
  if (call.isObjectComplete) return object as EndedCall;
  call.isObjectComplete = true;
  const captured = call.row.fn.descriptor.capture && { [ok ? "result" : "error"]: value };
  const fields = { startMs: call.startMs, ms, failed: !ok, ...captured };
  try {
    Object.assign(object, fields);
  } catch {
    call.object = { ...object, ...fields }; // A sink has frozen the object.
  }
  return call.object as EndedCall;
}
