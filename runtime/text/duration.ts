import { MS_IN } from "./format.ts";

const MS_PER: Record<string, number> = { ...MS_IN, m: 60_000, h: 3_600_000 };

/** Reads a number and a unit, such as `50ms` or `1.5s`, as milliseconds. */
export function parseDuration(text: string): number | undefined {
  const plain = text.toLowerCase().replace(/[\u00b5\u03bc]/, "u"); // Both ways to write the micro sign.
  const [, amount, unit] = /^(\d{1,15}(?:\.\d+)?|\.\d+)(ns|us|ms|s|m|h)$/.exec(plain) ?? [];
  return amount === undefined ? undefined : Number(amount) * MS_PER[unit];
}
