// `--match`
import type { Row } from "../../runtime/model/types.ts";
import { nodeName } from "../../runtime/text/format.ts";
import { globToRegExp } from "../../runtime/text/glob.ts";
import type { Finding } from "./judge.ts";

function textsOf(row: Row): string[] {
  const { name, context, file, source, kind } = row;
  if (kind) return [kind, name, nodeName(row)];
  // With `./` before it, a file at the top also matches `./db.js` and `**/db.js`.
  const files = [file, source?.file ?? file].flatMap((path) => [path, `./${path}`]);
  return [name, context ?? name, nodeName(row), ...files];
}

/** The findings that any of the globs matches, on either side, and the globs that match none. */
export function select(findings: Finding[], globs: string[]): { chosen: Finding[]; unmatched: string[] } {
  const matched = globs.map(globToRegExp).map((pattern) => {
    const matches = (row: Row | undefined): boolean => !!row && textsOf(row).some((text) => pattern.test(text));
    return findings.filter(({ base, head }) => matches(base) || matches(head));
  });
  return {
    chosen: globs.length > 0 ? [...new Set(matched.flat())] : findings,
    unmatched: globs.filter((_, index) => matched[index].length === 0),
  };
}
