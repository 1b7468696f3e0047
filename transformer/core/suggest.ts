import { closestMatch } from "leven";

/** "did you mean `every`?", when one of the choices is close to the word, in any letter case. */
export function didYouMean(word: string, choices: readonly string[]): string | undefined {
  const byLowerCase = new Map(choices.map((choice) => [choice.toLowerCase(), choice]));
  // Two letters that have changed places count as two edits.
  const match = closestMatch(word.toLowerCase(), [...byLowerCase.keys()], { maxDistance: word.length > 3 ? 2 : 1 });
  return match && `did you mean \`${byLowerCase.get(match)}\`?`;
}

/** A user's text for a message: in quotes, on one line, and not endless. */
export function quote(text: string): string {
  return JSON.stringify(text.length > 60 ? `${text.slice(0, 60)}...` : text);
}
