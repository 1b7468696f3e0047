/** @timed */
export function square(value: number): number {
  return value * value;
}

/** @timed */
export async function later(value: number): Promise<number> {
  return new Promise((resolve) => setTimeout(resolve, 60_000, value));
}
