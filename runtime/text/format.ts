import type { Place, RowIdentity, Unit } from "../model/types.ts";
import { briefName } from "./io-name.ts";

export interface Terminal {
  width: number;
  color: boolean;
  /** True if a person reads the text on a screen, so that long output is cut short. */
  isTerminal?: boolean;
}

export const MS_IN: Record<Unit, number> = { ns: 1e-6, us: 1e-3, ms: 1, s: 1e3 };

/** At least three significant digits, in the given unit or the one that fits. */
export function formatDuration(ms: number, unit?: Unit): string {
  const rounded = Number(ms.toPrecision(3));
  const chosen = unit ?? (rounded >= 1e3 ? "s" : rounded >= 1 ? "ms" : rounded >= 1e-3 ? "us" : "ns");
  const value = ms / MS_IN[chosen];
  const decimals = value > 0 ? 2 - Math.floor(Math.log10(Number(value.toPrecision(3)))) : 0;
  return `${value.toFixed(Math.min(12, Math.max(0, decimals)))} ${chosen}`;
}

export function marked(isEstimate: boolean | undefined, text: string): string {
  return isEstimate ? `~${text}` : text;
}

/** Formats a mean count, such as the pauses of one call. */
export function formatMean(count: number): string {
  if (count > 0 && count < 0.01) return "<0.01";
  return `${Number(count.toFixed(count < 1 ? 2 : count < 100 ? 1 : 0))}`;
}

export function formatRatio(ratio: number): string {
  return `${formatMean(ratio)}x`;
}

export function formatShare(share: number): string {
  return share > 0 && share < 0.005 ? "<1%" : `${Math.round(share * 100)}%`;
}

/** Escapes what could move the cursor, start a line or reorder the text in a terminal. */
export function printable(text: string): string {
  return text.replace(
    /[^ -~\xa0-\u2027\u202f-\u2065\u206a-\uffff]/g,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}

/** A nameless callback goes by its context. */
export function nodeName(place: Place): string {
  const { name, context } = place;
  return printable(!context ? briefName(place) : name === "(anonymous)" ? context : `${name} (${context})`);
}

export function formatBy({ by }: RowIdentity): string {
  return by === null ? "" : printable(` [${by}]`);
}

export function rowName(row: RowIdentity): string {
  return nodeName(row) + formatBy(row);
}

/** An io row has no place, and shows its kind. */
export function formatPlace(place: Omit<Place, "name">): string {
  const { file, line } = place.source ?? place;
  return place.kind ?? `${printable(file)}:${line}`;
}

export function formatCall(row: RowIdentity, ms: number, ok: boolean): string {
  return `${rowName(row)} took ${formatDuration(ms, row.unit)}${ok ? "" : " (threw)"}`;
}

export function formatLeftOut(count: number, all: number, things: string): string {
  return `${count} of ${all} ${things} ${count === 1 ? "is" : "are"} left out.`;
}
