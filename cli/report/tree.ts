import type { Snapshot, TreeNode } from "../../runtime/model/types.ts";
import { Failure } from "../failure.ts";
import { type WorkNode, workTree } from "../profile/work-tree.ts";

export function treeOf({ tree }: Snapshot): TreeNode[] {
  if (tree) return tree;
  throw new Failure("the snapshot has no caller tree; to record one, run the program with TIMED=tree,json:PATH");
}

/** For the formats that hold stacks, which a profile gives even without a tree. */
export function workTreeOf(snapshot: Snapshot): WorkNode[] {
  return snapshot.profile ? workTree(snapshot) : treeOf(snapshot);
}
