const limit = 1;
const useDerivedValue = (worklet) => worklet;

/** @timed */
export function tagged(value) {
  "worklet";
  return Math.min(limit, value);
}

/** @timed */
export async function nested(value) {
  "worklet";
  /** @timed */
  const least = (each) => Math.min(limit, each);
  return least(await value);
}

/** @timed */
function Component() {
  return useDerivedValue(/** @timed */ (value) => Math.min(limit, value));
}

export const callback = Component();
