export const h = (tag: string, _props: unknown, ...children: unknown[]) => `<${tag}>${children.join("")}</${tag}>`;

class Account {
  #entries: number[] = [];

  /** @timed */
  constructor(readonly owner: string) {}

  /** @timed by=amount */
  add(amount: number): this {
    if (amount < 0) throw new RangeError("negative");
    this.#entries.push(amount);
    return this;
  }

  /** @timed */
  *entries(): Generator<number> {
    yield* this.#entries;
  }
}

/** @timed */
function total(account: Account): Promise<number>;
async function total(account: Account) {
  return [...account.entries()].reduce((sum, each) => sum + each, 0);
}

/** @timed */
const Summary = (owner: string, sum: number) => <b>{`${owner}: ${sum}`}</b>;

const account = new Account("savings").add(2).add(2).add(3);
total(account).then((sum) => console.log(Summary(account.owner, sum)));
