// A function's callers and callees, over all the paths that it stands on.
import { joinKnown } from "../../runtime/model/figures.ts";
import { groupsByKey } from "../../runtime/model/group.ts";
import { countOf, isOther, placeKey } from "../../runtime/model/tree.ts";
import type { Place, Row, TreeNode } from "../../runtime/model/types.ts";
import { formatRatio, nodeName } from "../../runtime/text/format.ts";
import { formatTime } from "../../runtime/text/node-figures.ts";
import { GAP_NOTE, isGap } from "../profile/frames.ts";
import { byFunction, keyOfEnd, type Link, linksOf } from "../profile/links.ts";
import { type Child, el, firstOf, placeLabel } from "./dom.ts";
import { counted, number } from "./words.ts";

const MOST_LISTED = 12;

const RECURSION_NOTE = "The time of a recursive call is in the total of its outermost call.";
const COUNTED_NOTE = "A function here was too hot to time. Its times are the sampler's, and it has no count by caller.";

/** Draws a function's two lists. With `row`, it also says where they hold other calls than that row does. */
export type Relatives = (place: Place, row?: Row) => Child;

function callsOf(paths: TreeNode[]): number | null {
  return paths.reduce((sum: number | null, node) => joinKnown(sum, countOf(node)), 0);
}

function rowNote(row: Row, paths: TreeNode[]): string | false {
  const calls = callsOf(paths);
  if (calls !== null && calls < row.calls) return `The caller tree has only ${number(calls)} of these calls.`;
  return row.by !== null && "Callers and callees are those of all the function's rows.";
}

/** A click on a relative picks it. */
export function relativesIn(tree: TreeNode[], pick: (place: Place) => void): Relatives {
  const links = linksOf(tree);
  const nodesOf = groupsByKey(tree, placeKey);
  const linksTo = groupsByKey(links, (link) => placeKey(link.callee));
  const linksFrom = groupsByKey(links, (link) => keyOfEnd(link.caller));

  function line({ caller, callee, calls, hasRecursive, hasOuter, totalMs }: Link, place: Place | undefined): Child {
    const callerCalls = callsOf(nodesOf.get(keyOfEnd(caller)) ?? []);
    const each = callerCalls && calls && !(place && isOther(place)) ? formatRatio(calls / callerCalls) : "";
    const untimed = hasRecursive ? "recursive" : "not ended";
    const total = hasOuter ? formatTime({ ...callee, calls, totalMs }, "total") : untimed;
    const figures = [calls === null ? "-" : number(calls), each, total];
    const cells = figures.map((text) => el("span.figure", text));
    if (!place) return el("div", el("span.caption", "no timed caller"), cells);
    return el("button", { onClick: () => pick(place) }, placeLabel(place), cells);
  }

  function list(farEnd: "caller" | "callee", links: Link[], whose: Child): Child {
    const each = el("span.figure", { title: "Calls for each call of the caller" }, "each");
    const titles = [el("span", `${farEnd}s of `, whose), el("span.figure", "calls"), each, el("span.figure", "total")];
    const others = (rest: Link[]): string => `and ${counted(rest.length, "other function")}`;
    const lines = firstOf(byFunction(links, farEnd), MOST_LISTED, (link) => line(link, link[farEnd]), others);
    return el("div.links", el("div.titles", titles), links.length > 0 ? lines : el("div.caption", "no timed function"));
  }

  return (place, row) => {
    const key = placeKey(place);
    const [paths, callers, callees] = [nodesOf.get(key) ?? [], linksTo.get(key) ?? [], linksFrom.get(key) ?? []];
    const extent = paths.length > 1 ? `all its ${number(paths.length)} paths` : "the whole run";
    const whose = [el("span.name", nodeName(place)), `, over ${extent}`];
    const all = [...callers, ...callees];
    const notes = [
      all.some((link) => link.hasRecursive) && RECURSION_NOTE,
      all.some((link) => link.calls === null) && COUNTED_NOTE,
      all.some(({ caller, callee }) => isGap(callee) || (caller && isGap(caller))) && GAP_NOTE,
      row && rowNote(row, paths),
    ];
    const lists = [list("caller", callers, whose), list("callee", callees, whose)];
    return el("div.relatives", { key }, lists, ...notes.map((text) => text && el("p.caption", text)));
  };
}
