// What the sampler saw: the work by package, the costliest functions with no row, and the inside of a self time.
import { sumOf } from "../../runtime/model/figures.ts";
import type { Frame, Place, Snapshot } from "../../runtime/model/types.ts";
import { formatDuration, formatPlace } from "../../runtime/text/format.ts";
import { nodeName } from "../../runtime/text/tree.ts";
import { packageName, shortPlace } from "../profile/notes.ts";
import { allWorkMs, type Part, untimedFunctions, workByPackage } from "../profile/work.ts";
import { type Child, card, clipped, el, firstOf } from "./dom.ts";
import { packageQuery } from "./flame/search.ts";
import { type Bar, restButton, shareBar } from "./share-bar.ts";
import { counted } from "./words.ts";

const MOST_BARS = 7;
const MOST_PARTS = 5;

function frameLabel(frame: Frame): HTMLElement {
  const name = el("span.name", nodeName(frame));
  const label = el("span.clipped", name, " ", el("span.caption", packageName(frame.package)));
  return Object.assign(label, { title: `${nodeName(frame)}\n${frame.file ? formatPlace(frame) : shortPlace(frame)}` });
}

/** `describe` is only asked for the items that are drawn. */
function ranking<Item extends { ms: number }>(
  items: Item[],
  noun: string,
  allMs: number,
  describe: (item: Item) => Pick<Bar, "label" | "onClick">,
): HTMLElement {
  const figures = (ms: number): Omit<Bar, "label"> => ({ share: ms / allMs, figure: `~${formatDuration(ms)}` });
  const lines = firstOf(
    items,
    items.length > MOST_BARS ? MOST_BARS - 1 : MOST_BARS,
    (item) => shareBar({ ...describe(item), ...figures(item.ms) }, items[0].ms / allMs),
    (rest) =>
      restButton({ label: el("span", counted(rest.length, `other ${noun}`)), ...figures(sumOf(rest, ({ ms }) => ms)) }),
  );
  return el("div.bars.sampled", ...lines);
}

/** A click on a bar has the flame graph `find` it. */
export function profileCards(
  snapshot: Snapshot,
  find: (sought: string | Place) => void,
): Record<"packages" | "untimed", Child> | undefined {
  const packages = workByPackage(snapshot.profile ?? []);
  if (packages.length === 0) return undefined;
  const allMs = allWorkMs(snapshot);
  const untimed = untimedFunctions(snapshot);
  return {
    packages: card(
      "Work by package",
      "Whose code was running, by the sampler, inside timed functions or not. Shares are of all the work of the run.",
      ranking(packages, "package", allMs, (each) => ({
        label: clipped("span.name", packageName(each.package)),
        onClick: () => find(packageQuery(each.package)),
      })),
    ),
    untimed:
      untimed.length > 0 &&
      card(
        "Costliest functions with no row",
        "Each one's own work, by the sampler. A timed caller's self time includes it.",
        ranking(untimed, "function", allMs, ({ frame }) => ({
          label: frameLabel(frame),
          onClick: () => find(frame),
        })),
      ),
  };
}

/** The untimed callees of a row's function, as shares of its self time. */
export function insideSelf(parts: Part[]): HTMLElement {
  const lines = firstOf(
    parts,
    MOST_PARTS,
    ({ frame, share }) => shareBar({ label: frameLabel(frame), share }, 1),
    (rest) =>
      restButton({
        label: el("span", counted(rest.length, "other function")),
        share: sumOf(rest, ({ share }) => share),
      }),
  );
  return el(
    "div.inside",
    el("div.titles", "inside its self time, by the sampler"),
    lines.length > 0 ? el("div.bars.sampled", ...lines) : el("p.caption", "only its own code"),
  );
}
