// Draws the frames of the flame graph, and takes their clicks and keys.
import type { Signal } from "@preact/signals";
import { packageName } from "../../profile/notes.ts";
import { type Child, el } from "../dom.ts";
import { type Box, type FrameId, neighbour } from "./layout.ts";
import type { Picture } from "./picture.ts";
import type { Found } from "./search.ts";

const LEVEL_HEIGHT = 22;
/** A narrower frame has room for no letter. */
const LEAST_LABELLED_WIDTH = 0.02;

interface Controls {
  zoom: FrameId;
  zoomTo(id: FrameId): void;
  pointed: Signal<FrameId>;
  /** The frames that a search does not find are faded. */
  found: Found | undefined;
}

export function framesOf({ nodes, look }: Picture, boxes: Box[], { zoom, zoomTo, pointed, found }: Controls): Child {
  const matches = new Set<FrameId>(found?.indexes);

  function frame(box: Box): Child {
    const { id, level, left, width, isCaller } = box;
    const { name, figure, busyShare, solidShare } = look(id);
    const sampled = id === null ? undefined : nodes[id].frame;
    const owner = sampled && packageName(sampled.package);
    const classes = [
      sampled ? (sampled.package === null ? "untimed" : "foreign") : busyShare === null && "unknown",
      isCaller ? "caller" : solidShare < 1 && "widened",
      found && (matches.has(id) ? "match" : "faded"),
    ];
    const shares = Object.entries({ left, width, "--solid": solidShare, "--busy": busyShare ?? 0 });
    const point = () => (pointed.value = id);
    const onKeyDown = (event: KeyboardEvent): void => {
      if (event.key === "Escape") zoomTo(null);
      if (!event.key.startsWith("Arrow")) return;
      event.preventDefault();
      const elements = (event.target as Element).parentElement?.querySelectorAll("button");
      elements?.[boxes.indexOf(neighbour(nodes, boxes, box, event.key) ?? box)].focus();
    };
    const attributes = {
      title: owner && `${name}\n${owner}, ${figure}`,
      "aria-label": `${name}, ${figure}${owner ? `, not timed, ${owner}` : ""}`,
      tabIndex: id === zoom ? 0 : -1,
      style: [`top: ${level * LEVEL_HEIGHT}px`, ...shares.map(([key, share]) => `${key}: ${share * 100}%`)].join(";"),
    };
    return el(
      ["button.frame", ...classes.filter(Boolean)].join("."),
      { ...attributes, onClick: () => zoomTo(id), onMouseEnter: point, onFocus: point, onKeyDown },
      width >= LEAST_LABELLED_WIDTH && [el("span.name", name), " ", el("span.time", figure)],
    );
  }

  const style = { height: `${(boxes[boxes.length - 1].level + 1) * LEVEL_HEIGHT}px` };
  return el("div.viewport", el("div.frames", { style, onMouseLeave: () => (pointed.value = zoom) }, boxes.map(frame)));
}
