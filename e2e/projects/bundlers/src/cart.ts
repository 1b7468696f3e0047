interface Priced {
  total: number;
}

/** @timed */
export function price(value: string): number;
export function price(value: number): number;
export function price(value: string | number): number {
  return Number(value) * 10;
}

export class Cart implements Priced {
  total = 0;

  // @timed
  add(amount: number): void {
    this.total += amount;
  }
}

/** @timed name=cart.load */
export const load = async (cart: Priced): Promise<number> => cart.total;

// biome-ignore format: the `new` has to share a line with the code that is put in
/** @timed */
export function check(total: number): void { if (total > 0) throw new Error("too much"); }

/** @timed */
export function unused(): string {
  return "never bundled";
}
