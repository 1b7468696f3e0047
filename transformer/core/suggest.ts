/** Edits between two words, where swapping two neighbouring letters is one. */
function distance(a: string, b: string): number {
  const rows = [Array.from({ length: b.length + 1 }, (_, j) => j)];
  for (let i = 1; i <= a.length; i++) {
    rows[i] = [i];
    for (let j = 1; j <= b.length; j++) {
      const swap = a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1] && i > 1 && j > 1 ? rows[i - 2][j - 2] + 1 : Infinity;
      const replace = rows[i - 1][j - 1] + (a[i - 1] === b[j - 1] ? 0 : 1);
      rows[i][j] = Math.min(rows[i - 1][j] + 1, rows[i][j - 1] + 1, replace, swap);
    }
  }
  return rows[a.length][b.length];
}

/** "did you mean `every`?", when one of the choices is close to the word. */
export function didYouMean(word: string, choices: readonly string[]): string | undefined {
  const allowed = word.length > 4 ? 2 : 1;
  const [best] = choices
    .filter((choice) => Math.abs(choice.length - word.length) <= allowed)
    .map((choice) => ({ choice, edits: distance(word.toLowerCase(), choice.toLowerCase()) }))
    .sort((a, b) => a.edits - b.edits);
  return best && best.edits <= allowed ? `did you mean \`${best.choice}\`?` : undefined;
}

/** A user's text for a message: in quotes, on one line, and not endless. */
export function quote(text: string): string {
  return JSON.stringify(text.length > 60 ? `${text.slice(0, 60)}...` : text);
}
