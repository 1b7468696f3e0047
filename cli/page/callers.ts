// A function's callers and callees, over all the paths that it stands on.

import { sumOf } from "../../runtime/model/figures.ts";
import { groupsByKey } from "../../runtime/model/group.ts";
import { isOther, placeKey } from "../../runtime/model/tree.ts";
import type { Place, Row, Snapshot, TreeNode } from "../../runtime/model/types.ts";
import { formatRatio } from "../../runtime/text/format.ts";
import { nodeName } from "../../runtime/text/tree.ts";
import { button, el, firstOf, placeLabel } from "./dom.ts";
import { nodeTime } from "./flame/frame.ts";
import { byFunction, keyOfEnd, type Link, linksOf } from "./links.ts";
import { counted, marked, number } from "./words.ts";

const MOST_LISTED = 12;

const RECURSION_NOTE = "The time of a recursive call is in the total of its outermost call.";
const COUNTED_NOTE =
  "A function here was too hot to time, so its calls were only counted: ~ marks their share by the sampler, and a timed function that it calls is listed under the nearest timed caller.";

export class Relatives {
  /** These three are by `placeKey`. */
  readonly paths: Map<string, TreeNode[]>;
  readonly linksTo: Map<string, Link[]>;
  readonly linksFrom: Map<string, Link[]>;
  readonly pick: (place: Place) => void;

  /** A click on a relative picks it. */
  constructor({ tree = [] }: Snapshot, pick: (place: Place) => void) {
    const links = linksOf(tree);
    this.paths = groupsByKey(tree, placeKey);
    this.linksTo = groupsByKey(links, (link) => placeKey(link.callee));
    this.linksFrom = groupsByKey(links, (link) => keyOfEnd(link.caller));
    this.pick = pick;
  }

  callsOf(place: Place): number {
    return sumOf(this.paths.get(placeKey(place)) ?? [], (node) => node.calls);
  }

  of(place: Place): HTMLElement {
    const key = placeKey(place);
    const [callers, callees] = [this.linksTo.get(key) ?? [], this.linksFrom.get(key) ?? []];
    const paths = this.paths.get(key)?.length ?? 0;
    const title = (relation: string): HTMLElement =>
      el(
        "span",
        `${relation} of `,
        el("span.name", nodeName(place)),
        paths > 1 ? `, over all its ${number(paths)} paths` : ", over the whole run",
      );
    const callerKeys = new Set(callers.map((link) => keyOfEnd(link.caller)));
    const nearby = [key, ...callerKeys].flatMap((each) => this.linksFrom.get(each) ?? []);
    const notes = [
      [...callers, ...callees].some((link) => link.recursiveCalls > 0) && RECURSION_NOTE,
      nearby.some((link) => link.stoodDown) && COUNTED_NOTE,
    ];
    return el(
      "div.relatives",
      this.list(title("callers"), callers, "caller"),
      this.list(title("callees"), callees, "callee"),
      ...notes.map((text) => text && el("p.caption", text)),
    );
  }

  /** Also says where the lists hold other calls than the row does. */
  ofRow(row: Row): HTMLElement {
    const calls = this.callsOf(row);
    const lists = this.of(row);
    const isPartial = calls < row.calls && !this.paths.get(placeKey(row))?.some((node) => node.stoodDown);
    if (isPartial) lists.append(el("p.caption", `The caller tree has only ${number(calls)} of these calls.`));
    else if (row.by !== null)
      lists.append(el("p.caption", "Callers and callees are those of all the function's rows."));
    return lists;
  }

  line(link: Link, place: Place | undefined): HTMLElement {
    const { caller, calls, recursiveCalls, totalMs, stoodDown } = link;
    const callerCalls = caller && this.callsOf(caller);
    const each = callerCalls && calls > 0 && !(place && isOther(place)) ? formatRatio(calls / callerCalls) : "";
    const untimed = recursiveCalls > 0 ? "recursive" : "not ended";
    const total =
      calls > recursiveCalls || (stoodDown && calls === 0)
        ? nodeTime({ ...link, unfollowed: link.callee.unfollowed }, totalMs)
        : untimed;
    const figures = [marked(stoodDown, number(calls)), each && marked(stoodDown || caller?.stoodDown, each), total];
    const cells = figures.map((text) => el("span.figure", text));
    if (!place) return el("div", el("span.caption", "no timed caller"), ...cells);
    return button("button", () => this.pick(place), placeLabel(place), ...cells);
  }

  list(title: HTMLElement, links: Link[], farEnd: "caller" | "callee"): HTMLElement {
    const titles = ["calls", "each", "total"].map((text) => el("span.figure", text));
    titles[1].title = "Calls for each call of the caller";
    const lines = firstOf(
      byFunction(links, farEnd),
      MOST_LISTED,
      (link) => this.line(link, link[farEnd]),
      (rest) => el("button.rest", `and ${counted(rest.length, "other function")}`),
    );
    return el(
      "div.links",
      el("div.titles", title, ...titles),
      ...lines,
      links.length === 0 && el("div.caption", "no timed function"),
    );
  }
}
