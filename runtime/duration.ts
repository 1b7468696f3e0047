import { MS_IN } from "./format.ts";

const MS_PER: Record<string, number> = { ...MS_IN, µs: MS_IN.us, μs: MS_IN.us, m: 60_000, h: 3_600_000 };

/** Reads a number and a unit, such as `50ms` or `1.5s`, as milliseconds. */
export function parseDuration(text: string): number | undefined {
  const [, amount, unit] = /^(\d{1,15}(?:\.\d+)?|\.\d+)(ns|[uµμ]s|ms|s|m|h)$/.exec(text.toLowerCase()) ?? [];
  return amount === undefined ? undefined : Number(amount) * MS_PER[unit];
}
