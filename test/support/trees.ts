import { merge } from "../../runtime/api/merge.ts";
// Caller trees with chosen figures.
import type { TreeNode } from "../../runtime/model/types.ts";

/** Takes paths such as `"page > query"`, each after its caller's. A node is a plain function unless it says otherwise. */
export function treeOf(paths: Record<string, Partial<TreeNode>>): TreeNode[] {
  const keys = Object.keys(paths);
  return Object.entries(paths).map(([path, fields]) => {
    const names = path.split(" > ");
    const parent = names.length > 1 ? keys.indexOf(names.slice(0, -1).join(" > ")) : null;
    return nodeOf({ parent, name: names.at(-1), ...fields });
  });
}

export function nodeOf({ totalMs = 1, ...fields }: Partial<TreeNode>): TreeNode {
  const figures = { calls: 1, errors: 0, totalMs, busyMs: totalMs, selfBusyMs: totalMs };
  return { parent: null, name: "f", file: "src/app.ts", line: 1, ...figures, ...fields };
}

/** Each function calls the next, and works for 1 ms. */
export function chainOf(depth: number): TreeNode[] {
  return Array.from({ length: depth }, (_, index) =>
    nodeOf({ parent: index ? index - 1 : null, name: `f${index}`, totalMs: depth - index, selfBusyMs: 1 }),
  );
}

export const SHOP_TREE = treeOf({
  health: { calls: 50, totalMs: 5, line: 2 },
  orders: { calls: 10, errors: 1, totalMs: 1000, busyMs: 130, selfBusyMs: 10, line: 3 },
  "orders > render": { calls: 10, totalMs: 100, selfBusyMs: 60, sampledCallee: true, line: 4 },
  "orders > product": { calls: 160, totalMs: 800, busyMs: 20, selfBusyMs: 20, line: 5 },
  "orders > render > (anonymous)": { calls: 25, totalMs: 40, line: 6, context: "rows.map in render", sampled: true },
});

/** The nodes, each with its path as its name: `page > query`. */
export function namedByPath(tree: TreeNode[]) {
  const named: TreeNode[] = [];
  for (const node of tree) {
    named.push({ ...node, name: node.parent === null ? node.name : `${named[node.parent].name} > ${node.name}` });
  }
  return named;
}

export function mergeTrees(trees) {
  return merge(...trees.map((tree) => ({ format: 1, functions: [], tree, run: { wallMs: 0, idleMs: 0 } }))).tree;
}

export function mergeProfiles(profiles) {
  return merge(...profiles.map((profile) => ({ format: 1, functions: [], profile }))).profile ?? [];
}
