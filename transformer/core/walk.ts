/**
 * Visits a tree in source order. What `enter` returns for a node is passed to each of its children.
 * It does not recurse: generated code chains thousands of operators.
 */
export function walk<N, State>(
  root: N,
  forEachChild: (node: N, visit: (child: N) => void) => void,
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

/** Whether `root`, or any node inside it, passes the test. */
export function someNode<N>(
  root: N,
  forEachChild: (node: N, visit: (child: N) => void) => void,
  test: (node: N) => boolean,
): boolean {
  let found = false;
  walk<N, void>(root, forEachChild, undefined, (node) => {
    found ||= test(node);
  });
  return found;
}

interface Trail<N> {
  node: N;
  up: Trail<N> | undefined;
}

/** The wanted nodes and their ancestors. Visiting only these spares the stack and the time. */
export function pathsTo<N>(
  wanted: { has(node: N): boolean },
  root: N,
  forEachChild: (node: N, visit: (child: N) => void) => void,
): Set<N> {
  const onPath = new Set<N>();
  walk<N, Trail<N> | undefined>(root, forEachChild, undefined, (node, up) => {
    const trail = { node, up };
    if (!wanted.has(node)) return trail;
    for (let step: Trail<N> | undefined = trail; step && !onPath.has(step.node); step = step.up) onPath.add(step.node);
    return trail;
  });
  return onPath;
}
