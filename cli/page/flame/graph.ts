// The flame graph's card: the choice of wall or busy time, the search, and the zoom.
import { computed, signal } from "@preact/signals";
import { createRef } from "preact";
import { waitsForIo } from "../../../runtime/model/io.ts";
import type { Snapshot } from "../../../runtime/model/types.ts";
import { treeNotes } from "../../report/tree-notes.ts";
import type { Relatives } from "../callers.ts";
import { type Child, el, legend, live, prose } from "../dom.ts";
import { type Query, searchBox } from "../query.ts";
import { counted, percent } from "../words.ts";
import { describe } from "./figures.ts";
import { framesOf } from "./frames.ts";
import { type FrameId, layOut } from "./layout.ts";
import { PICTURES } from "./picture.ts";
import { choiceButtons, search } from "./search.ts";

type Measure = keyof typeof PICTURES;

const HINT =
  "Click a frame to zoom in and to see its callers and callees. Keys: arrows move, Enter zooms, Escape shows all.";
const PARTIAL_NOTE = "Some frames are too narrow or too deep to draw. Zoom in, or search and press Enter.";

/** `find` searches the busy graph, which has every frame. */
export function flameGraph(snapshot: Snapshot, relatives?: Relatives): { card: Child; find(query: Query): void } {
  const { tree = [], profile } = snapshot;
  const measures: Measure[] = tree.length > 0 ? ["wall", "busy"] : ["busy"];
  const notesOfTree = treeNotes(snapshot);
  const ref = createRef<HTMLElement>();
  const part = (selector: string): HTMLElement | null | undefined => ref.current?.querySelector<HTMLElement>(selector);

  // Only the busy graph holds a profile's frames, and only the wall graph shows statements and calls.
  const measure = signal<Measure>(profile?.length && !(tree.length > 0 && waitsForIo(snapshot)) ? "busy" : "wall");
  const zoom = signal<FrameId>(null);
  const pointed = signal<FrameId>(null);
  const query = signal<Query>({ text: "" });
  const picture = computed(() => PICTURES[measure.value](snapshot));
  const layout = computed(() => layOut(picture.value, zoom.value));
  const results = computed(() => search(picture.value, query.value.text));
  const found = computed(() => results.value?.functions.find(({ key }) => key === query.value.key) ?? results.value);

  function zoomTo(id: FrameId): void {
    const hadFocus = part(".frames")?.contains(document.activeElement);
    zoom.value = pointed.value = id;
    part(".viewport")?.scrollTo(0, 0);
    if (hadFocus) part(".frame[tabindex='0']")?.focus({ preventScroll: true });
  }

  function weigh(by: Measure): void {
    // The wall graph lacks the sampler's frames, so the zoom goes to the nearest timed caller.
    let id = zoom.value;
    while (by === "wall" && id !== null && id >= tree.length) id = picture.value.nodes[id].parent;
    zoomTo(id);
    measure.value = by;
  }

  function find(sought: Query): void {
    zoomTo(null);
    measure.value = "busy";
    query.value = sought;
    ref.current?.scrollIntoView({ block: "start" });
    part("input")?.focus({ preventScroll: true });
  }

  function onKeyDown({ key }: KeyboardEvent): void {
    const matches = found.value?.indexes ?? [];
    const next = matches[matches.indexOf(zoom.value ?? -1) + 1] ?? matches[0];
    if (key === "Enter" && next !== undefined) zoomTo(next);
  }

  const header = live(() => {
    const button = (by: Measure): Child =>
      el("button", { "aria-pressed": by === measure.value, onClick: () => weigh(by) }, by);
    const sum = found.value && `${counted(found.value.indexes.length, "path")}, ${percent(found.value.share)} of all`;
    return el(
      "header",
      el("h2", "Who calls whom"),
      el("div.switch", measures.map(button)),
      legend(picture.value.legend),
      el("span.caption.found", { "aria-live": "polite" }, sum),
      searchBox(query, { "aria-label": "Search", placeholder: "Search by name, file or package", onKeyDown }),
    );
  });
  const description = live(() => {
    const id = pointed.value;
    // The busy picture's copy of a timed node lacks the self time that the sampler saw in callees.
    return el("p.caption.pointed", id === null ? HINT : describe(tree, tree[id] ?? picture.value.nodes[id]));
  });
  const caveats = live(() => {
    const { boxes, isPartial } = layout.value;
    const notes = [...picture.value.notesOn(boxes), isPartial && PARTIAL_NOTE, ...notesOfTree];
    return el("div.caption.caveats", ...notes.map((text) => text && prose("p", text)));
  });
  const card = el(
    "section.card.flame",
    { ref },
    header,
    live(() => el("p.caption", picture.value.caption)),
    live(() => choiceButtons(results.value?.functions ?? [], query)),
    live(() => framesOf(picture.value, layout.value.boxes, { zoom: zoom.value, found: found.value, zoomTo, pointed })),
    description,
    caveats,
    live(() => zoom.value !== null && zoom.value < tree.length && relatives?.(tree[zoom.value])),
  );
  return { card, find };
}
