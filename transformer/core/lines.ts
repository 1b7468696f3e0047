/** The index of the first item whose key is at least `wanted`, in a list sorted by that key. */
export function firstAtOrAfter<T>(sorted: readonly T[], wanted: number, keyOf: (item: T) => number): number {
  let low = 0;
  for (let high = sorted.length; low < high; ) {
    const middle = (low + high) >> 1;
    if (keyOf(sorted[middle]) < wanted) low = middle + 1;
    else high = middle;
  }
  return low;
}

export const LINE_BREAK: RegExp = /\r\n|[\n\r\u2028\u2029]/g;

/** Turns offsets in `text` into lines and columns, both from 1. A byte-order mark takes no column. */
export function lineFinder(text: string): (offset: number) => { line: number; column: number } {
  const starts = [text.startsWith("\uFEFF") ? 1 : 0];
  for (const match of text.matchAll(LINE_BREAK)) starts.push(match.index + match[0].length);
  return (offset) => {
    const line = firstAtOrAfter(starts, offset + 1, (start) => start) || 1;
    return { line, column: Math.max(0, offset - starts[line - 1]) + 1 };
  };
}
