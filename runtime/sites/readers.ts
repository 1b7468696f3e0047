// `for await` and `yield*` start their generator after the reading call has paused, so the stack does not show its
// caller. The reader is kept here for the generator that starts next.
import type { CallerLink } from "../calls/observe.ts";
import { queueMicrotask } from "../platform/host.ts";
import { isObject } from "../platform/promises.ts";
import { shared } from "../platform/shared.ts";
import { ACCOUNTED, clocks, stack } from "../record/stack.ts";
import type { Stretches } from "../record/stretches.ts";

interface Reader {
  stretches: Stretches | undefined;
  link: CallerLink | undefined;
  /** These two change when any timed code runs, after which the offer is for no generator of the reader's. */
  depth: number;
  accountedMs: number;
}

const offer: { reader?: Reader; willExpire?: boolean } = shared("reader", {});

function expire(): void {
  offer.reader = offer.willExpire = undefined;
}

export function offerReader(stretches: Reader["stretches"], link: CallerLink | undefined, operand: unknown): void {
  if (!isObject(operand) || Array.isArray(operand)) return;
  offer.reader = { stretches, link, depth: stack.depth, accountedMs: clocks[ACCOUNTED] };
  // The operand may be untimed, and then nothing takes the offer.
  if (!offer.willExpire) queueMicrotask(expire);
  offer.willExpire = true;
}

export function takeReader(): Reader | undefined {
  const { reader } = offer;
  offer.reader = undefined;
  return reader?.depth === stack.depth && reader.accountedMs === clocks[ACCOUNTED] ? reader : undefined;
}
