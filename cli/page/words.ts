// Figures as the page writes them.

import type { Row } from "../../runtime/model/types.ts";
import { formatDuration, printable } from "../../runtime/text/format.ts";

const numbers = new Intl.NumberFormat("en", { maximumSignificantDigits: 21 });

export function number(value: number): string {
  return numbers.format(value);
}

export function counted(count: number, noun: string): string {
  return `${number(count)} ${noun}${count === 1 ? "" : "s"}`;
}

export function percent(share: number): string {
  return share > 0 && share < 0.001 ? "<0.1%" : `${(share * 100).toFixed(share < 0.0995 ? 1 : 0)}%`;
}

/** A round time on an axis, without trailing zeros. */
export function tickTime(ms: number): string {
  return ms === 0 ? "0" : formatDuration(ms).replace(/\.0+ |(\.\d*?)0+ /, "$1 ");
}

export function labelTexts({ labels }: Row): string[] {
  return Object.entries(labels).map(([key, value]) => printable(`${key}=${value}`));
}
