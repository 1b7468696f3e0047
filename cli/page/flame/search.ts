// The flame graph's search, and the buttons that narrow it to one function.
import type { Signal } from "@preact/signals";
import { sumOf } from "../../../runtime/model/figures.ts";
import { groupsByKey } from "../../../runtime/model/group.ts";
import { placeKey } from "../../../runtime/model/tree.ts";
import type { Place } from "../../../runtime/model/types.ts";
import { formatPlace, nodeName } from "../../../runtime/text/format.ts";
import type { WorkNode } from "../../profile/work-tree.ts";
import { type Child, el, firstOf, placeLabel } from "../dom.ts";
import { matcher, packageTag, type Query } from "../query.ts";
import { counted, percent } from "../words.ts";
import type { Picture } from "./picture.ts";

const MOST_CHOICES = 8;

export interface Found {
  /** The nodes that match, widest first. */
  indexes: number[];
  /** Their part of the whole graph. One that lies under another counts once. */
  share: number;
}

/** The matches of one function, with its `placeKey`. */
type Choice = Found & { key: string; place: Place };

/** What all matches come to, and what those of each function do. A function of just that name is first. */
export function search({ nodes, weights }: Picture, text: string): (Found & { functions: Choice[] }) | undefined {
  if (!text.trim()) return undefined;
  const { own, summed } = weights;
  const matches = matcher(text);
  const allMs = sumOf(own, Number) || 1;
  const found = (indexes: number[]): Found => {
    const members = new Set(indexes);
    const isOutermost = (index: number): boolean => {
      let above = nodes[index].parent;
      while (above !== null && !members.has(above)) above = nodes[above].parent;
      return above === null;
    };
    return { indexes, share: sumOf(indexes.filter(isOutermost), (index) => summed[index]) / allMs };
  };
  const textOf = (node: WorkNode): string =>
    `${nodeName(node)} ${formatPlace(node)} ${packageTag(node.frame?.package ?? null)}`;
  const indexes = [...nodes.keys()].filter((at) => matches(textOf(nodes[at]))).sort((a, b) => summed[b] - summed[a]);
  const groups = groupsByKey(indexes, (index) => placeKey(nodes[index]));
  const functions = [...groups].map(([key, group]) => ({ key, place: nodes[group[0]], ...found(group) }));
  const isNamed = ({ place }: Choice): number => Number(nodeName(place).toLowerCase() === text.trim().toLowerCase());
  return { ...found(indexes), functions: functions.sort((a, b) => isNamed(b) - isNamed(a) || b.share - a.share) };
}

/** A second press on a button widens the search again. */
export function choiceButtons(choices: Choice[], query: Signal<Query>): Child {
  const { text, key: chosen } = query.value;
  const button = ({ key, place, share }: Choice): Child => {
    const onClick = () => (query.value = { text, key: key === chosen ? undefined : key });
    return el(
      "button",
      { "aria-pressed": key === chosen, onClick },
      placeLabel(place),
      " ",
      el("span", percent(share)),
    );
  };
  const buttons = firstOf(choices, MOST_CHOICES, button, (rest) => `and ${counted(rest.length, "other")}`);
  const caption = el("span.caption", `${counted(choices.length, "function")} match. Pick one:`);
  return choices.length > 1 && el("div.choices", { key: text }, caption, buttons);
}
