import type { Snapshot } from "../../runtime/model/types.ts";

/** For each io node, its calls, by the names on its path. */
export function ioPaths({ tree = [] }: Snapshot) {
  const paths: string[] = [];
  for (const { name, parent } of tree) paths.push(parent === null ? name : `${paths[parent]} > ${name}`);
  return Object.fromEntries(
    tree.flatMap(({ kind, calls }, at) => (kind ? [[paths[at].replace(/:\d+\//g, "/"), calls]] : [])),
  );
}

/** For each io row of the kind, its calls and its errors. */
export function ioRows({ functions }: Snapshot, kind: string) {
  const rows = functions.filter((row) => row.kind === kind);
  return Object.fromEntries(rows.map(({ name, calls, errors }) => [name.replace(/:\d+\//, "/"), [calls, errors]]));
}
