// Finds the code fences of a comment. In doubt there is none, since a fence hides the tags in it.

/** A run of marks at the start of a line, or, for backticks, after some words. Then the language's name, if any. */
const OPENER = /^(?:@example\s+)?(`{3,}(?=[^`]*$)|~{3,})(.*)$|^[^`]*[^`\s]\s*(`{3,})(\w+)$/;

/** A line of five tildes or more, or one that underlines a title. */
function isRule(line: string, above = ""): boolean {
  const underlines = /^[^@`~].*[^:]$/.test(above) && (line.length > 3 || line.length >= above.length);
  return /^~+$/.test(line) && (line.length >= 5 || underlines);
}

/** Whether each line is in a fence. A fence closes at the end of any line, and one that never closes is no fence. */
export function fencedLines(rawLines: string[]): boolean[] {
  const lines = rawLines.map((line) => line.replace(/^[\s*]+/, "").trimEnd());
  const fenced = lines.map(() => false);
  let open: { marks: string; at: number } | undefined;
  lines.forEach((line, at) => {
    if (open && line.endsWith(open.marks)) {
      fenced.fill(true, open.at + 1, at + 1);
      open = undefined;
      return;
    }
    const match = OPENER.exec(line);
    if (!match || isRule(line, lines[at - 1])) return;
    const marks = match[1] ?? match[3];
    // The same marks with a language's name begin another fence, so the one before was left open.
    if (!open || marks === open.marks) open = { marks, at };
  });
  return fenced;
}
