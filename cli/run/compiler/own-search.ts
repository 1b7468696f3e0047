// Under `timed run` a module keeps its source's path, so a program that looks for its compiled modules finds none.

const OWN_FOLDER = /\b__dirname\b|\bimport\.meta\.(?:url|dirname)\b/;
/** A glob, or a test of a file name's ending. */
const JS_SEARCH = /\*[^\s"'`]*\.[cm]?js["'`]|(?:endsWith\(|=== ?)["'`]\.[cm]?js["'`]|\\\.[cm]?js\$\//;
const TAKES_TS = /[.{,|(][cm]?ts\b/;

/** What to tell the user, if the source seems to search so. */
export function searchWarning(text: string, name: string): string | undefined {
  const at = OWN_FOLDER.test(text)
    ? text.split("\n").findIndex((line) => JS_SEARCH.test(line) && !TAKES_TS.test(line))
    : -1;
  if (at < 0) return undefined;
  const cause = "Under `timed run` the project's modules keep their .ts paths, so that finds none of them";
  return `${name}:${at + 1} searches for .js files. ${cause}. Match .ts too, or run the built JavaScript`;
}
