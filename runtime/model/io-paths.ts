// A place in a path that has had many different words holds values, such as users' names. The recorder learns that only
// after it has given rows to the first of them, so those rows are added up here.
import { groupsOf } from "./group.ts";
import { ioOfCallerSum } from "./io.ts";
import { rowSum, unfinishedSum } from "./merge.ts";
import type { Sum } from "./sum.ts";
import { treeSum } from "./tree.ts";
import type { Place, Snapshot } from "./types.ts";

export const MOST_WORDS = 20;
export const ANY_PART = "*";

type Named = Pick<Place, "kind" | "name">;

const keyOf = ({ kind, name }: Named): string => `${kind} ${name}`;

/** Changes `paths`, whose parts before `depth` are all alike. */
function foldFrom(depth: number, paths: string[][]): void {
  const withWord = paths.filter((parts) => parts[depth] && parts[depth] !== ANY_PART);
  if (new Set(withWord.map((parts) => parts[depth])).size > MOST_WORDS) {
    for (const parts of withWord) parts[depth] = ANY_PART;
  }
  const longer = paths.filter((parts) => parts.length > depth + 1);
  for (const alike of groupsOf(longer, (parts) => parts[depth])) foldFrom(depth + 1, alike);
}

/** By `keyOf`, for the names that change. A name is a method, a space, a host if it has one, and a path. */
function newNames(all: Named[]): Map<string, string> {
  const split = all
    .filter(({ kind, name }) => (kind === "request" || kind === "http") && name.includes("/"))
    .map((each) => {
      const [method, target] = each.name.split(" ");
      return { ...each, method, parts: target.split("/") };
    });
  const paths = split.map(({ parts }) => parts);
  for (const ofHost of groupsOf(paths, ([host]) => host)) foldFrom(1, ofHost);
  const changed = split.flatMap((each): [string, string][] => {
    const name = `${each.method} ${each.parts.join("/")}`;
    return name === each.name ? [] : [[keyOf(each), name]];
  });
  return new Map(changed);
}

export function withPathsFolded(snapshot: Snapshot): Snapshot {
  const { functions, unfinished, tree, ioByCaller } = snapshot;
  const names = newNames([...functions, ...(unfinished ?? [])]);
  if (names.size === 0) return snapshot;
  function folded<Item extends Named>(items: Item[], sum: Sum<Item[]>): Item[] {
    sum.add(items.map((item) => ({ ...item, name: names.get(keyOf(item)) ?? item.name })));
    return sum.total;
  }
  return {
    ...snapshot,
    functions: folded(functions, rowSum()),
    ...(unfinished && { unfinished: folded(unfinished, unfinishedSum()) }),
    ...(tree && { tree: folded(tree, treeSum()) }),
    ...(ioByCaller && { ioByCaller: folded(ioByCaller, ioOfCallerSum()) }),
  };
}
