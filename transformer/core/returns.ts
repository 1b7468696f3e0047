// What a `return` becomes, so that the call can end after it, and knows which one it was.
import type { Body } from "./body.ts";
import { unwrap } from "./callees.ts";
import type { Identifiers } from "./identifiers.ts";
import { is, type Source } from "./outline.ts";
import type { Selected } from "./select.ts";
import type { Spots } from "./spots.ts";
import type { Edit } from "./syntax.ts";

/** Where the call waits for a promise that it returns. */
export interface ReturnSpots<N> {
  /** A number or a variable. Absent if the call never waits so. */
  code?: string;
  /** What each `return` sets that variable to. Empty if there is none. */
  stored: Map<N, number>;
}

function mayBeThenable<N>(source: Source<N>, value: N): boolean {
  const queue = [value];
  for (const each of queue) {
    const node = unwrap(source, each);
    const alternatives = source.syntax.alternatives(node);
    if (alternatives) queue.push(...alternatives);
    else if (!is(source.outline.byNode.get(node), "function") && !isUndefined(source, node)) return true;
  }
  return false;
}

function isUndefined<N>({ syntax }: Source<N>, node: N): boolean {
  const step = syntax.access(node);
  return step?.key === "undefined" && step.object === undefined;
}

/** A plain function with no such spot can never pause, which spares it the code for lines and the context of the tree. */
export function findReturnSpots<N>(
  { fn }: Selected<N>,
  body: Body<N>,
  spots: Spots<N>,
  ids: Identifiers,
): ReturnSpots<N> {
  const { async, form, generator, expression } = fn.shape;
  const returns = expression === undefined ? body.returns : [{ node: expression, value: expression }];
  const mayWait = form !== "constructor" && form !== "set" && !generator && !body.returnsInWith;
  const waiting = returns.filter(
    ({ value }) => mayWait && value !== undefined && (async || mayBeThenable(spots.source, value)),
  );
  const stored = new Map(
    waiting.map(({ node, value }) => [node, spots.pause(unwrap(spots.source, node), "return", value)]),
  );
  const [only, ...others] = new Set(stored.values());
  return others.length > 0 ? { code: ids.local("spot"), stored } : { code: only?.toString(), stored: new Map() };
}

export function storeResult(ids: Identifiers, lends: boolean): [before: string, after: string] {
  return lends ? [`${ids.local("result")} = ((value) => value)(`, ")"] : [`${ids.local("result")} = `, ""];
}

/** Turns `return x` into "store x and leave the block", so that the code after the block runs only on success. */
export function divertReturns<N>(body: Body<N>, ids: Identifiers, returnSpots: ReturnSpots<N>, last?: N): Edit<N>[] {
  const result = ids.local("result");
  const { code: spot, stored } = returnSpots;
  const edits = body.returns.map(({ node, value, lendsName }): Edit<N> => {
    const [open, after] = value !== undefined ? storeResult(ids, lendsName) : [`${result} = void 0`, ""];
    // It goes first, since coverage tools need the statement to end where the user's did.
    const before = stored.has(node) ? `${spot} = ${stored.get(node)}, ${open}` : open;
    if (node === last) return { kind: "return", node, before, after: `${after};` };
    return { kind: "return", node, before: `{ ${before}`, after: `${after}; break ${ids.local("body")}; }` };
  });
  // A `return` that is called off inside a `finally` must not replace the one in progress.
  for (const [index, node] of body.finalizers.entries()) {
    const saved = ids.local(`saved${index + 1}`);
    const [saveSpot, restoreSpot] =
      stored.size > 0 ? [`, ${saved}spot = ${spot}`, `, ${spot} = ${saved}spot`] : ["", ""];
    const [before, after] = [`{ var ${saved} = ${result}${saveSpot}; `, ` ${result} = ${saved}${restoreSpot}; }`];
    edits.push({ kind: "statement", node, before, after });
  }
  return edits;
}
