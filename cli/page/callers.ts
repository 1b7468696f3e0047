// A function's callers and callees, over all the paths that it stands on.

import { isOther, placeKey } from "../../runtime/model/tree.ts";
import type { Place, Row, TreeNode } from "../../runtime/model/types.ts";
import { formatPlace, formatRatio } from "../../runtime/text/format.ts";
import { nodeName } from "../../runtime/text/tree.ts";
import { stoodDownKeys } from "../report/tree-notes.ts";
import { button, clipped, el } from "./dom.ts";
import { nodeTime } from "./flame/frame.ts";
import { counted, marked, number } from "./words.ts";

const MOST_LISTED = 12;

/** The calls from one function to another. */
interface Link {
  /** The function at the far end. Absent for calls that no timed function made. */
  place?: Place;
  calls: number;
  totalMs: number;
  sampled: boolean;
  /** Its calls are an estimate. */
  stoodDown: boolean;
}

export class Relatives {
  readonly nodes: TreeNode[];
  readonly keys: string[];
  readonly callsByKey = new Map<string, number>();
  /** The functions whose calls in the tree are estimates. */
  readonly stoodDown: Set<string>;
  readonly pick: (place: Place) => void;

  /** A click on a relative picks it. */
  constructor(nodes: TreeNode[], pick: (place: Place) => void) {
    this.nodes = nodes;
    this.keys = nodes.map(placeKey);
    this.stoodDown = stoodDownKeys(nodes);
    this.pick = pick;
    for (const [index, key] of this.keys.entries()) {
      this.callsByKey.set(key, (this.callsByKey.get(key) ?? 0) + nodes[index].calls);
    }
  }

  of(place: Place): HTMLElement {
    const key = placeKey(place);
    const [callers, callees] = [new Map<string, Link>(), new Map<string, Link>()];
    const add = (links: Map<string, Link>, farEnd: number | null, node: TreeNode): void => {
      const [farKey, far] = farEnd === null ? ["", undefined] : [this.keys[farEnd], this.nodes[farEnd]];
      const link = links.get(farKey) ?? { place: far, calls: 0, totalMs: 0, sampled: false, stoodDown: false };
      links.set(farKey, link);
      link.calls += node.calls;
      link.totalMs += node.totalMs;
      link.sampled ||= node.sampled === true;
      link.stoodDown ||= node.stoodDown === true;
    };
    for (const [index, node] of this.nodes.entries()) {
      if (this.keys[index] === key) add(callers, node.parent, node);
      if (node.parent !== null && this.keys[node.parent] === key) add(callees, index, node);
    }
    return el(
      "div.relatives",
      this.list("callers", callers, (farKey) => farKey),
      this.list("callees", callees, () => key),
    );
  }

  /** Also says where the lists hold other calls than the row does. */
  ofRow(row: Row): HTMLElement {
    const calls = this.callsByKey.get(placeKey(row)) ?? 0;
    const lists = this.of(row);
    const isPartial = calls < row.calls && !this.stoodDown.has(placeKey(row));
    if (isPartial) lists.append(el("p.caption", `The caller tree has only ${number(calls)} of these calls.`));
    else if (row.by !== null)
      lists.append(el("p.caption", "Callers and callees are those of all the function's rows."));
    return lists;
  }

  /** `callerOf` gives the key of a link's calling end, from that of its far end. */
  list(title: string, links: Map<string, Link>, callerOf: (farKey: string) => string): HTMLElement {
    const ranked = [...links].sort(([, a], [, b]) => b.totalMs - a.totalMs);
    const lines = ranked.slice(0, MOST_LISTED).map(([farKey, link]) => {
      const { place, calls, totalMs, stoodDown } = link;
      const callerCalls = this.callsByKey.get(callerOf(farKey));
      const each = callerCalls && calls > 0 && !(place && isOther(place)) ? formatRatio(calls / callerCalls) : "";
      const total = calls > 0 || stoodDown ? nodeTime(link, totalMs) : "not ended";
      const figures = [marked(stoodDown, number(calls)), each && marked(stoodDown, each), total];
      const cells = figures.map((text) => el("span.figure", text));
      if (!place) return el("div", el("span.caption", "no timed caller"), ...cells);
      const name = Object.assign(clipped("span.name", nodeName(place)), {
        title: `${nodeName(place)}\n${formatPlace(place)}`,
      });
      return button("button", () => this.pick(place), name, ...cells);
    });
    const titles = ["calls", "each", "total"].map((text) => el("span.figure", text));
    titles[0].title = "A recursive call counts under the caller of the outermost call";
    titles[1].title = "Calls for each call of the caller, recursive calls included";
    return el(
      "div.links",
      el("div.titles", el("span", title), ...titles),
      ...lines,
      ranked.length === 0 && el("div.caption", "no timed function"),
      ranked.length > lines.length &&
        el("div.caption", `and ${counted(ranked.length - lines.length, "other function")}`),
    );
  }
}
