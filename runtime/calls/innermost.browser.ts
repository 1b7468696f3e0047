// A browser has no `timed run`, and so no counted calls.
export const innermost: { id: number } = { id: 0 };

export function setInnermost(): void {}

export function restoreInnermost(): void {}

export function ownCallerNode(node: number): number {
  return node;
}
