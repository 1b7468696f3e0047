import type { Snapshot, TreeNode } from "../../runtime/model/types.ts";
import { Failure } from "../failure.ts";

export function treeOf({ tree }: Snapshot): TreeNode[] {
  if (tree) return tree;
  throw new Failure("the snapshot has no caller tree; to record one, run the program with TIMED=tree,json:PATH");
}
