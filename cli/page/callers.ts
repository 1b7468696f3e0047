// A function's callers and callees, over all the paths that it stands on.
import { sumOf } from "../../runtime/model/figures.ts";
import { groupsByKey } from "../../runtime/model/group.ts";
import { isOther, placeKey } from "../../runtime/model/tree.ts";
import type { Place, Row, TreeNode } from "../../runtime/model/types.ts";
import { formatRatio, marked, nodeName } from "../../runtime/text/format.ts";
import { formatTime } from "../../runtime/text/node-figures.ts";
import { type Child, el, firstOf, placeLabel } from "./dom.ts";
import { byFunction, keyOfEnd, type Link, linksOf } from "./links.ts";
import { counted, number } from "./words.ts";

const MOST_LISTED = 12;

const RECURSION_NOTE = "The time of a recursive call is in the total of its outermost call.";
const COUNTED_NOTE =
  "A function here was too hot to time, so its calls were only counted: ~ marks their share by the sampler, and a timed function that it calls is listed under the nearest timed caller.";

/** Draws a function's two lists. With `row`, it also says where they hold other calls than that row does. */
export type Relatives = (place: Place, row?: Row) => Child;

function rowNote(row: Row, paths: TreeNode[]): string | false {
  const calls = sumOf(paths, (node) => node.calls);
  const isPartial = calls < row.calls && !paths.some((node) => node.stoodDown);
  if (isPartial) return `The caller tree has only ${number(calls)} of these calls.`;
  return row.by !== null && "Callers and callees are those of all the function's rows.";
}

/** A click on a relative picks it. */
export function relativesIn(tree: TreeNode[], pick: (place: Place) => void): Relatives {
  const links = linksOf(tree);
  const nodesOf = groupsByKey(tree, placeKey);
  const linksTo = groupsByKey(links, (link) => placeKey(link.callee));
  const linksFrom = groupsByKey(links, (link) => keyOfEnd(link.caller));

  function line({ caller, callee, calls, recursiveCalls, totalMs }: Link, place: Place | undefined): Child {
    const { stoodDown } = callee;
    const callerCalls = sumOf(nodesOf.get(keyOfEnd(caller)) ?? [], (node) => node.calls);
    const each = callerCalls && calls > 0 && !(place && isOther(place)) ? formatRatio(calls / callerCalls) : "";
    const untimed = recursiveCalls > 0 ? "recursive" : "not ended";
    const isTimed = calls > recursiveCalls || (stoodDown && calls === 0);
    const total = isTimed ? formatTime({ ...callee, calls, totalMs }, "total") : untimed;
    const figures = [marked(stoodDown, number(calls)), each && marked(stoodDown || caller?.stoodDown, each), total];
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
    const callerKeys = new Set(callers.map((link) => keyOfEnd(link.caller)));
    const nearby = [key, ...callerKeys].flatMap((each) => linksFrom.get(each) ?? []);
    const notes = [
      [...callers, ...callees].some((link) => link.recursiveCalls > 0) && RECURSION_NOTE,
      nearby.some((link) => link.callee.stoodDown) && COUNTED_NOTE,
      row && rowNote(row, paths),
    ];
    const lists = [list("caller", callers, whose), list("callee", callees, whose)];
    return el("div.relatives", { key }, lists, ...notes.map((text) => text && el("p.caption", text)));
  };
}
