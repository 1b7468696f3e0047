/**
 * Throws for what only begins like a number, such as `1.2.3` or `10px`. The table counts those calls as errors.
 * @timed
 */
function parseNumber(token: string): number {
  const value = Number(token);
  if (!Number.isFinite(value)) throw new SyntaxError(`not a number: ${token}`);
  return value;
}

/** @timed - every member */
export class Summary {
  private readonly words = new Map<string, number>();
  private lines = 0;
  private numbers = 0;
  private largest = 0;

  addLine(line: string): void {
    this.lines++;
    for (const token of line.match(/[\p{L}\d]+(\.\d+)*/gu) ?? []) {
      try {
        if (/^\d/.test(token)) this.addNumber(parseNumber(token));
        else this.addWord(token.toLowerCase());
      } catch {
        this.addWord(token);
      }
    }
  }

  /** @timed off - too small to be worth two clock reads */
  addNumber(value: number): void {
    this.numbers++;
    this.largest = Math.max(this.largest, value);
  }

  addWord(word: string): void {
    this.words.set(word, (this.words.get(word) ?? 0) + 1);
  }

  describe(): string {
    const commonest = [...this.words].sort((a, b) => b[1] - a[1]).slice(0, 5);
    return [
      `${this.lines} lines, ${this.words.size} different words, ${this.numbers} numbers (the largest is ${this.largest})`,
      `commonest: ${commonest.map(([word, count]) => `${word} (${count})`).join(", ")}`,
    ].join("\n");
  }
}
