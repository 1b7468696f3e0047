// The flame graph's card: the choice of wall or busy time, zoom, search and the keys.
import { placeKey } from "../../../runtime/model/tree.ts";
import type { Place, Snapshot, TreeNode } from "../../../runtime/model/types.ts";
import { formatPlace } from "../../../runtime/text/format.ts";
import { nodeName } from "../../../runtime/text/tree.ts";
import { treeNotes } from "../../report/tree-notes.ts";
import { isNarrowed, isWidened } from "../../report/weights.ts";
import type { Relatives } from "../callers.ts";
import { button, el, prose, searchBox } from "../dom.ts";
import { counted, percent } from "../words.ts";
import { choiceButtons } from "./choices.ts";
import { describeFrame, describeNode, frameElement, LEVEL_HEIGHT } from "./frame.ts";
import { type Box, type FrameId, layOut, neighbour } from "./layout.ts";
import { busyPicture, type Picture, wallPicture } from "./picture.ts";
import { search } from "./search.ts";

const MEASURES = { wall: wallPicture, busy: busyPicture };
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
  readonly snapshot: Snapshot;
  readonly tree: TreeNode[];
  readonly relatives?: Relatives;
  readonly treeNotes: string[];
  readonly switches: HTMLElement[];
  readonly query = searchBox("Search", "Search by name, file or package", () => {
    this.chosen = undefined;
    this.search();
    this.mark();
  });
  readonly choices = el("div.choices");
  readonly legend = el("span.legend");
  readonly found = el("span.caption.found");
  readonly caption = el("p.caption");
  readonly canvas = el("div.frames");
  readonly pointed = el("p.caption.pointed");
  readonly notes = el("div.caption.caveats");
  readonly family = el("div");
  frames = new Map<Box, HTMLElement>();
  measure: Measure;
  picture: Picture;
  zoom: FrameId = null;
  results?: ReturnType<typeof search>;
  /** The `placeKey` of the one function that the search is narrowed to. */
  chosen?: string;
  matches: number[] = [];

  constructor(snapshot: Snapshot, relatives?: Relatives) {
    this.snapshot = snapshot;
    this.tree = snapshot.tree ?? [];
    this.treeNotes = treeNotes(snapshot);
    this.relatives = relatives;
    // Only the busy graph holds a profile's frames.
    this.measure = snapshot.profile?.length ? "busy" : "wall";
    this.picture = MEASURES[this.measure](snapshot);
    const measures: Measure[] = this.tree.length > 0 ? ["wall", "busy"] : ["busy"];
    this.switches = measures.map((each) => button("button", () => this.weigh(each), each));
    this.found.ariaLive = "polite";
    this.query.addEventListener("keydown", ({ key }) => {
      if (key !== "Enter" || this.matches.length === 0) return;
      this.zoomTo(this.matches[(this.matches.indexOf(this.zoom ?? -1) + 1) % this.matches.length]);
    });
    this.canvas.addEventListener("mouseleave", () => this.point(this.zoom));
    this.element = el(
      "section.card.flame",
      el("header", el("h2", "Who calls whom"), el("div.switch", ...this.switches), this.legend, this.found, this.query),
      this.caption,
      this.choices,
      el("div.viewport", this.canvas),
      this.pointed,
      this.notes,
      this.family,
    );
    this.weigh(this.measure);
  }

  weigh(measure: Measure): void {
    // The wall graph lacks the sampler's frames, so the zoom goes to the nearest timed caller.
    while (measure === "wall" && this.zoom !== null && this.zoom >= this.tree.length) {
      this.zoom = this.picture.nodes[this.zoom].parent;
    }
    if (measure !== this.measure) this.picture = MEASURES[measure](this.snapshot);
    this.measure = measure;
    this.legend.replaceChildren(
      ...Object.entries(this.picture.legend).map(([kind, title]) => el(`span.key.${kind}`, title)),
    );
    for (const each of this.switches) each.ariaPressed = String(each.textContent === measure);
    this.caption.textContent = CAPTIONS[measure];
    this.search();
    this.zoomTo(this.zoom);
  }

  /** Searches the busy graph, which has every frame, for words or for one function. */
  find(sought: string | Place): void {
    const isQuery = typeof sought === "string";
    this.query.value = isQuery ? sought : `${nodeName(sought)} ${sought.file && formatPlace(sought)}`.trim();
    this.chosen = isQuery ? undefined : placeKey(sought);
    this.zoom = null;
    this.weigh("busy");
    this.element.scrollIntoView({ block: "start" });
    this.query.focus({ preventScroll: true });
  }

  zoomTo(zoom: FrameId): void {
    const hadFocus = this.canvas.contains(document.activeElement);
    const { nodes, callees, weights } = this.picture;
    const { boxes, isPartial } = layOut(nodes, callees, weights, zoom);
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
      boxes.some(({ id, isCaller }) => id !== null && !isCaller && test(nodes[id], weights.summed[id]));
    const notes = [isAny(isWidened) && WIDENED_NOTE, isAny(isNarrowed) && NARROWED_NOTE, isPartial && PARTIAL_NOTE];
    this.notes.replaceChildren(...[...notes, ...this.treeNotes].flatMap((text) => (text ? prose("p", text) : [])));
    const timed = zoom === null ? undefined : this.tree[zoom];
    this.family.replaceChildren((timed && this.relatives?.of(timed)) ?? "");
    this.point(zoom);
    this.mark();
  }

  frame(box: Box, boxes: Box[]): HTMLElement {
    const frame = frameElement(box, this.picture.look(box.id));
    frame.addEventListener("click", () => this.zoomTo(box.id));
    for (const type of ["mouseenter", "focus"]) frame.addEventListener(type, () => this.point(box.id));
    frame.addEventListener("keydown", (event) => {
      if (event.key === "Escape") this.zoomTo(null);
      if (!event.key.startsWith("Arrow")) return;
      event.preventDefault();
      this.frames.get(neighbour(this.picture.nodes, boxes, box, event.key) ?? box)?.focus();
    });
    return frame;
  }

  point(id: FrameId): void {
    if (id === null) this.pointed.replaceChildren(HINT);
    else if (id < this.tree.length) this.pointed.replaceChildren(...describeNode(this.tree, this.tree[id]));
    else this.pointed.replaceChildren(...describeFrame(this.picture.nodes[id]));
  }

  search(): void {
    const { nodes, weights } = this.picture;
    this.results = this.query.value.trim() ? search(nodes, weights, this.query.value) : undefined;
    const choices = (this.results?.functions ?? []).map(({ indexes, share }) => ({ place: nodes[indexes[0]], share }));
    const choose = (key?: string): void => {
      this.chosen = key;
      this.mark();
    };
    this.choices.replaceChildren(...choiceButtons(choices, this.chosen, choose));
  }

  /** Fades the frames that the search does not find. */
  mark(): void {
    const { all, functions = [] } = this.results ?? {};
    const found = functions.find(({ indexes }) => placeKey(this.picture.nodes[indexes[0]]) === this.chosen) ?? all;
    this.matches = found?.indexes ?? [];
    this.found.textContent = found ? `${counted(this.matches.length, "path")}, ${percent(found.share)} of all` : "";
    const matches = new Set<FrameId>(this.matches);
    for (const [{ id }, frame] of this.frames) {
      frame.classList.toggle("match", matches.has(id));
      frame.classList.toggle("faded", found !== undefined && !matches.has(id));
    }
  }
}
