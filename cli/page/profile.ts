// What the sampler saw: the work by package, the costliest functions with no row, and the inside of a self time.
import { sumOf } from "../../runtime/model/figures.ts";
import type { Frame, Snapshot } from "../../runtime/model/types.ts";
import { formatDuration, formatPlace, nodeName } from "../../runtime/text/format.ts";
import { packageName, shortPlace } from "../profile/notes.ts";
import { allWorkMs, type Part, untimedFunctions, workByPackage } from "../profile/work.ts";
import { barChart } from "./bars.ts";
import { type Child, card, clipped, el, widthOf } from "./dom.ts";
import { packageTag, type Query, queryFor } from "./query.ts";

const MOST_BARS = 7;
const MOST_PARTS = 6;

function frameLabel({ frame }: { frame: Frame }): Child {
  const title = `${nodeName(frame)}\n${frame.file ? formatPlace(frame) : shortPlace(frame)}`;
  const name = el("span.name", nodeName(frame));
  return el("span.clipped", { title }, name, " ", el("span.caption", packageName(frame.package)));
}

/** A click on a bar has the flame graph `find` it. */
export function profileCards(snapshot: Snapshot, find: (query: Query) => void): Child {
  const packages = workByPackage(snapshot.profile ?? []);
  const untimed = untimedFunctions(snapshot);
  const size = ({ ms }: { ms: number }): number => ms;
  const figure = (costs: { ms: number }[]): string => `~${formatDuration(sumOf(costs, size))}`;
  const chart = { most: MOST_BARS, size, whole: allWorkMs(snapshot), figure };
  const byPackage = barChart("div.bars.sampled", packages, {
    ...chart,
    noun: "package",
    label: (each) => clipped("span.name", packageName(each.package)),
    onClick: (each) => find({ text: packageTag(each.package) }),
  });
  const byFunction = barChart("div.bars.sampled", untimed, {
    ...chart,
    noun: "function",
    label: frameLabel,
    onClick: ({ frame }) => find(queryFor(frame)),
  });
  const captions = {
    packages:
      "Whose code was running, by the sampler, inside timed functions or not. Shares are of all the work of the run.",
    untimed: "Each one's own work, by the sampler. A timed caller's self time includes it.",
  };
  return [
    packages.length > 0 && card("Work by package", captions.packages, byPackage),
    untimed.length > 0 && card("Costliest functions with no row", captions.untimed, byFunction),
  ];
}

/** The untimed callees of a row's function, as shares of its self time. */
export function insideSelf(parts: Part[]): Child {
  const bars = barChart("div.bars.sampled", parts, {
    noun: "function",
    most: MOST_PARTS,
    size: ({ share }) => share,
    whole: 1,
    label: frameLabel,
    bar: ({ share }) => el("span.bar", widthOf(share)),
  });
  const content = parts.length > 0 ? bars : el("p.caption", "only its own code");
  return el("div.inside", el("div.titles", "inside its self time, by the sampler"), content);
}
