// Reads what `node --cpu-prof` wrote, with none of the package's own code, as the reference for its figures.

/** For each sample that is not idle: its time, and its stack from the innermost frame. */
export function stacksOf({ nodes, samples, timeDeltas }) {
  const byId = new Map(nodes.map((node) => [node.id, node]));
  for (const node of nodes) for (const id of node.children ?? []) byId.get(id).parent = node;
  return samples.flatMap((id, index) => {
    const frames = [];
    for (let node = byId.get(id); node.parent; node = node.parent) frames.push(node.callFrame);
    return frames[0]?.functionName === "(idle)" ? [] : { ms: timeDeltas[index] / 1000, frames };
  });
}

const percent = (items, isWanted, msOf) =>
  (100 * items.filter(isWanted).reduce((sum, each) => sum + msOf(each), 0)) /
  items.reduce((sum, each) => sum + msOf(each), 0);

/** In per cent of all work. A built-in counts for its caller. */
export function referenceShare(stacks, name) {
  const isInPackage = ({ frames }) =>
    frames
      .find(({ url }) => url)
      ?.url.split("/node_modules/")
      .at(-1)
      .startsWith(`${name}/`);
  return percent(stacks, isInPackage, ({ ms }) => ms);
}

/** The same, of a snapshot's profile. */
export function ourShare(profile, name) {
  return percent(
    profile,
    (frame) => frame.package === name,
    (frame) => frame.selfMs,
  );
}
