let seed = 1;

/** A number from 0 up to 1. `Math.random` would change the numbers of a program that has seeded it. */
export function random(): number {
  seed = (Math.imul(seed, 1664525) + 1013904223) | 0;
  return (seed >>> 8) / 2 ** 24;
}
