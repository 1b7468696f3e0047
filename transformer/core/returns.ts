// What a `return` becomes, so that the call can end after it, and knows which one it was.
import { unwrap } from "./callees.ts";
import { is, type Outline, type Source } from "./outline.ts";
import type { Edit } from "./syntax.ts";
import type { TimedFunction } from "./timed-function.ts";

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
export function findReturnSpots<N>(timed: TimedFunction<N>): ReturnSpots<N> {
  const { fn, body, spots, ids } = timed;
  const { async, form, generator, expression } = fn.shape;
  const returns = expression === undefined ? body.returns : [{ node: expression, value: expression }];
  const mayWait = form !== "constructor" && form !== "set" && !generator && !body.returnsInWith;
  const waiting = returns.filter(
    ({ value }) => mayWait && value !== undefined && (async || mayBeThenable(timed, value)),
  );
  const stored = new Map(waiting.map(({ node, value }) => [node, spots.pause(unwrap(timed, node), "return", value)]));
  const [only, ...others] = new Set(stored.values());
  return others.length > 0 ? { code: ids.local("spot"), stored } : { code: only?.toString(), stored: new Map() };
}

/** V8 names the anonymous functions anywhere in an assigned value after the variable, unless the value is a call. */
function lendsName<N>({ byNode }: Outline<N>, owner: N, value: N): boolean {
  const whole = byNode.get(value);
  if (is(whole, "call") && whole.shape.form === "call") return false;
  const queue = [...(byNode.get(owner)?.children ?? [])];
  for (const item of queue) {
    if (is(item, "function") || is(item, "class")) return true;
    for (const child of item.children) queue.push(child);
  }
  return false;
}

/** The code that stores the value of `owner`, a `return` or an arrow, and changes the name of no function in it. */
export function storeResult<N>(timed: TimedFunction<N>, owner: N, value: N): [before: string, after: string] {
  const store = `${timed.ids.local("result")} = `;
  return lendsName(timed.outline, owner, value) ? [`${store}((value) => value)(`, ")"] : [store, ""];
}

/** Turns `return x` into "store x and leave the block", so that the code after the block runs only on success. */
export function divertReturns<N>(timed: TimedFunction<N>, { code: spot, stored }: ReturnSpots<N>, last?: N): Edit<N>[] {
  const { body, ids } = timed;
  const result = ids.local("result");
  const edits = body.returns.map(({ node, value }): Edit<N> => {
    const [open, after] = value !== undefined ? storeResult(timed, node, value) : [`${result} = void 0`, ""];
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
