// The flame graph's card: the choice of wall or busy time, zoom, search and the keys.
import { callsPerCaller } from "../../../runtime/model/tree.ts";
import type { TreeNode } from "../../../runtime/model/types.ts";
import { formatDuration } from "../../../runtime/text/format.ts";
import { formatRatio, nodeName } from "../../../runtime/text/tree.ts";
import { busyWeights, isNarrowed, isWidened, type Weights, wallWeights } from "../../report/weights.ts";
import type { Relatives } from "../callers.ts";
import { button, el, prose, searchBox } from "../dom.ts";
import { counted, percent } from "../words.ts";
import { describeNode, frameElement, LEVEL_HEIGHT, type Look, nodeTime } from "./frame.ts";
import { type Box, calleesByFrame, type FrameId, layOut, neighbour } from "./layout.ts";
import { search } from "./search.ts";

const MEASURES = { wall: wallWeights, busy: busyWeights };
type Measure = keyof typeof MEASURES;

const CAPTIONS: Record<Measure, string> = {
  wall: "Callees lie under their caller. Width is the time of all calls, waiting included.",
  busy: "Callees lie under their caller. Width is the time for which the thread worked.",
};
const HINT =
  "Click a frame to zoom in and to see its callers and callees. Keys: arrows move, Enter zooms, Escape shows all.";
const WIDENED_NOTE =
  "Hatched: a caller is drawn as wide as its work and its callees together, which may overlap, outlast it or be estimates. Only its solid part is the time that it took.";
const NARROWED_NOTE =
  "A recursion is drawn once, under its outermost call, so a frame inside it can be narrower than its total.";
const PARTIAL_NOTE = "Some frames are too narrow or too deep to draw. Zoom in, or search and press Enter.";

export class FlameGraph {
  readonly element: HTMLElement;
  readonly nodes: TreeNode[];
  readonly relatives: Relatives;
  readonly treeNotes: string[];
  readonly callees: Map<FrameId, number[]>;
  readonly switches: HTMLElement[];
  readonly query = searchBox("Search", "Search by name or file", () => this.mark());
  readonly found = el("span.caption.found");
  readonly caption = el("p.caption");
  readonly canvas = el("div.frames");
  readonly pointed = el("p.caption.pointed");
  readonly notes = el("div.caption.caveats");
  readonly family = el("div");
  frames = new Map<Box, HTMLElement>();
  measure: Measure = "wall";
  weights: Weights = { own: [], summed: [] };
  zoom: FrameId = null;
  matches: number[] = [];

  constructor(nodes: TreeNode[], treeNotes: string[], relatives: Relatives) {
    this.nodes = nodes;
    this.treeNotes = treeNotes;
    this.relatives = relatives;
    this.callees = calleesByFrame(nodes);
    this.switches = (Object.keys(MEASURES) as Measure[]).map((each) => button("button", () => this.weigh(each), each));
    this.found.ariaLive = "polite";
    this.query.addEventListener("keydown", ({ key }) => {
      if (key !== "Enter" || this.matches.length === 0) return;
      this.zoomTo(this.matches[(this.matches.indexOf(this.zoom ?? -1) + 1) % this.matches.length]);
    });
    this.canvas.addEventListener("mouseleave", () => this.point(this.zoom));
    const legend = el("span.legend", el("span.key.wait", "waiting"), el("span.key.working", "working"));
    this.element = el(
      "section.card.flame",
      el("header", el("h2", "Who calls whom"), el("div.switch", ...this.switches), legend, this.found, this.query),
      this.caption,
      el("div.viewport", this.canvas),
      this.pointed,
      this.notes,
      this.family,
    );
    this.weigh("wall");
  }

  weigh(measure: Measure): void {
    this.measure = measure;
    this.weights = MEASURES[measure](this.nodes);
    for (const each of this.switches) each.ariaPressed = String(each.textContent === measure);
    this.caption.textContent = CAPTIONS[measure];
    this.zoomTo(this.zoom);
  }

  look(id: FrameId): Look {
    if (id === null) {
      const allMs = this.weights.own.reduce((sum, ms) => sum + ms, 0);
      return { name: "all", figure: formatDuration(allMs), busyShare: null, solidShare: 1 };
    }
    const [node, summedMs] = [this.nodes[id], this.weights.summed[id]];
    const name = nodeName(node);
    const ratio = callsPerCaller(this.nodes, node) ?? 0;
    const repeats = ratio >= 2 ? ` (${formatRatio(ratio)})` : "";
    if (this.measure === "busy")
      return {
        name,
        figure: nodeTime({ sampled: node.sampled ?? node.sampledCallee }, summedMs) + repeats,
        busyShare: 1,
        solidShare: 1,
      };
    return {
      name,
      figure: node.calls === 0 ? "not ended" : nodeTime(node, node.totalMs) + repeats,
      busyShare: node.busyMs === null || node.totalMs === 0 ? null : Math.min(1, node.busyMs / node.totalMs),
      solidShare: isWidened(node, summedMs) ? node.totalMs / summedMs : 1,
    };
  }

  zoomTo(zoom: FrameId): void {
    const hadFocus = this.canvas.contains(document.activeElement);
    const { boxes, isPartial } = layOut(this.nodes, this.callees, this.weights, zoom);
    this.zoom = zoom;
    this.frames = new Map(boxes.map((box) => [box, this.frame(box, boxes)]));
    this.canvas.replaceChildren(...this.frames.values());
    this.canvas.style.height = `${(boxes[boxes.length - 1].level + 1) * LEVEL_HEIGHT}px`;
    this.canvas.parentElement?.scrollTo(0, 0);
    const zoomed = [...this.frames.values()][boxes.findIndex((box) => box.id === zoom)];
    zoomed.tabIndex = 0;
    if (hadFocus) zoomed.focus({ preventScroll: true });
    const isAny = (test: typeof isWidened): boolean =>
      this.measure === "wall" &&
      boxes.some(({ id, isCaller }) => id !== null && !isCaller && test(this.nodes[id], this.weights.summed[id]));
    const notes = [isAny(isWidened) && WIDENED_NOTE, isAny(isNarrowed) && NARROWED_NOTE, isPartial && PARTIAL_NOTE];
    this.notes.replaceChildren(...[...notes, ...this.treeNotes].flatMap((text) => (text ? prose("p", text) : [])));
    this.family.replaceChildren(zoom === null ? "" : this.relatives.of(this.nodes[zoom]));
    this.point(zoom);
    this.mark();
  }

  frame(box: Box, boxes: Box[]): HTMLElement {
    const frame = frameElement(box, this.look(box.id));
    frame.addEventListener("click", () => this.zoomTo(box.id));
    for (const type of ["mouseenter", "focus"]) frame.addEventListener(type, () => this.point(box.id));
    frame.addEventListener("keydown", (event) => {
      if (event.key === "Escape") this.zoomTo(null);
      if (!event.key.startsWith("Arrow")) return;
      event.preventDefault();
      this.frames.get(neighbour(this.nodes, boxes, box, event.key) ?? box)?.focus();
    });
    return frame;
  }

  point(id: FrameId): void {
    this.pointed.replaceChildren(...(id === null ? [HINT] : describeNode(this.nodes, this.nodes[id])));
  }

  /** Fades the frames that the search does not find. */
  mark(): void {
    const found = this.query.value.trim() ? search(this.nodes, this.weights, this.query.value) : undefined;
    this.matches = found?.indexes ?? [];
    this.found.textContent = found ? `${counted(this.matches.length, "path")}, ${percent(found.share)} of all` : "";
    const matches = new Set<FrameId>(this.matches);
    for (const [{ id }, frame] of this.frames) {
      frame.classList.toggle("match", matches.has(id));
      frame.classList.toggle("faded", found !== undefined && !matches.has(id));
    }
  }
}
