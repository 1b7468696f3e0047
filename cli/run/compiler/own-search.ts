// Under `timed run` a module keeps its source's path, so a program that looks for its compiled modules finds none.
import path from "node:path";

const OWN_FOLDER = /\b__dirname\b|\bimport\.meta\.(?:url|dirname)\b/;
/** A glob, or a test of a file name's ending. */
const JS_SEARCH = /\*[^\s"'`]*\.[cm]?js["'`]|(?:endsWith\(|=== ?)["'`]\.[cm]?js["'`]|\\\.[cm]?js\$\//;
const TAKES_TS = /(?<!\.d)[.{,|(][cm]?ts\b/;

/** What to tell the user, if the source seems to search so, in its own folder or in `outDir`. */
export function searchWarning(text: string, name: string, outDir: string | undefined): string | undefined {
  const knowsOwnFolder = OWN_FOLDER.test(text);
  const isOwn = (line: string): boolean =>
    knowsOwnFolder || (outDir !== undefined && line.includes(`${path.basename(outDir)}/`));
  const at = text.split("\n").findIndex((line) => isOwn(line) && JS_SEARCH.test(line) && !TAKES_TS.test(line));
  if (at < 0) return undefined;
  const cause = "`timed run` writes none, and the project's modules keep their .ts paths";
  return `${name}:${at + 1} searches for .js files. ${cause}. Match .ts too, or run the built JavaScript`;
}
