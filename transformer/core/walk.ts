type ForEachChild<N> = (node: N, visit: (child: N) => void) => void;

/**
 * Visits a tree in source order. What `enter` returns for a node is passed to each of its children.
 * It does not recurse: generated code chains thousands of operators.
 */
export function walk<N, State>(
  root: N,
  forEachChild: ForEachChild<N>,
  state: State,
  enter: (node: N, state: State) => State,
): void {
  const nodes = [root];
  const states = [state];
  const children: N[] = [];
  const collect = (child: N): void => void children.push(child);
  while (nodes.length > 0) {
    const node = nodes.pop() as N;
    const inner = enter(node, states.pop() as State);
    forEachChild(node, collect);
    while (children.length > 0) {
      nodes.push(children.pop() as N);
      states.push(inner);
    }
  }
}

/** `root` and all the nodes inside it, in source order. */
export function nodesIn<N>(root: N, forEachChild: ForEachChild<N>): N[] {
  const nodes: N[] = [];
  walk<N, unknown>(root, forEachChild, undefined, (node) => nodes.push(node));
  return nodes;
}

/** The wanted nodes and their ancestors. Visiting only these spares the stack and the time. */
export function pathsTo<N>(wanted: { has(node: N): boolean }, root: N, forEachChild: ForEachChild<N>): Set<N> {
  const onPath = new Set<N>();
  const path: N[] = [];
  walk(root, forEachChild, 0, (node, depth) => {
    path[depth] = node;
    if (wanted.has(node)) for (let at = depth; at >= 0 && !onPath.has(path[at]); at--) onPath.add(path[at]);
    return depth + 1;
  });
  return onPath;
}
