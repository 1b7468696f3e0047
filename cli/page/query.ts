// What the reader looks for, in the table or in the flame graph.
import type { Signal } from "@preact/signals";
import { h, type InputHTMLAttributes } from "preact";
import { placeKey } from "../../runtime/model/tree.ts";
import type { Place } from "../../runtime/model/types.ts";
import { formatPlace, nodeName } from "../../runtime/text/format.ts";
import { packageName } from "../profile/notes.ts";
import type { Child } from "./dom.ts";

export interface Query {
  text: string;
  /** The `placeKey` of the one function that is meant, until the text is edited. Its words may match others too. */
  key?: string;
}

export function queryFor(place: Place): Query {
  return { text: place.file ? `${nodeName(place)} ${formatPlace(place)}` : nodeName(place), key: placeKey(place) };
}

/** Finds a package's frames alone. Without the brackets, `node` would find every path with `node_modules`. */
export function packageTag(name: string | null): string {
  return `[${packageName(name)}]`;
}

/** Tests whether a text has every word of the query, in any letter case. */
export function matcher(query: string): (text: string) => boolean {
  const words = query.toLowerCase().split(/\s+/);
  return (text) => words.every((word) => text.toLowerCase().includes(word));
}

export function searchBox(query: Signal<Query>, attributes: InputHTMLAttributes): Child {
  const onInput = (event: Event) => (query.value = { text: (event.target as HTMLInputElement).value });
  return h("input", { ...attributes, type: "search", value: query.value.text, onInput });
}
