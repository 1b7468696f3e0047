// `for await` and `yield*` start their generator after the reading call has paused, so the stack does not show its
// caller. So the reading call is offered here to the generator that starts next. If the operand is an untimed
// iterator, an unrelated timed generator that starts before any other timed code may take the offer.
import { isBuiltInIterable, queueMicrotask } from "../platform/host.ts";
import { isObject } from "../platform/promises.ts";
import { shared } from "../platform/shared.ts";
import type { Call } from "./call.ts";
import { ACCOUNTED, clocks, stack } from "./stack.ts";

/** `top` or `accountedMs` changes when any timed code runs. A generator that starts after that is not the reader's. */
const offer = shared<{ reader?: Call; top?: number; accountedMs?: number; willExpire?: boolean }>("reader", {});

function expire(): void {
  offer.reader = offer.willExpire = undefined;
}

export function offerReader(reader: Call, operand: unknown): void {
  if (!isObject(operand) || isBuiltInIterable(operand)) return;
  offer.reader = reader;
  offer.top = stack.top;
  offer.accountedMs = clocks[ACCOUNTED];
  // The operand may be untimed, and then nothing takes the offer.
  if (!offer.willExpire) queueMicrotask(expire);
  offer.willExpire = true;
}

export function takeReader(): Call | undefined {
  const { reader } = offer;
  offer.reader = undefined;
  const isWaiting = reader?.frame === 0 && !reader.hasEnded;
  return isWaiting && offer.top === stack.top && offer.accountedMs === clocks[ACCOUNTED] ? reader : undefined;
}
