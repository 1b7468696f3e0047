/** In characters: the texts that are remembered, all together and each alone. */
const MOST = { all: 1_000_000, each: 20_000 };

/** Remembers the results for recent texts. A program with a million different ones takes no more memory. */
export function remembered(compute: (text: string) => string): (text: string) => string {
  const results = new Map<string, string>();
  let length = 0;
  return (text) => {
    if (text.length > MOST.each) return compute(text);
    const known = results.get(text);
    if (known !== undefined) return known;
    const result = compute(text);
    length += text.length + result.length;
    if (length > MOST.all) {
      results.clear();
      length = 0;
    }
    results.set(text, result);
    return result;
  };
}
