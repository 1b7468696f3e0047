import fc from "fast-check";
import { expect, test } from "vitest";
import { Journal, readJournal, textOf } from "../../runtime/record/journal.ts";

test("a reader gets the journal's map, in its order, from text that stays small", () => {
  const key = fc.oneof(fc.nat(20), fc.constantFrom("wanted", "a\nb"));
  const value = fc.option(fc.record({ name: fc.string({ unit: "binary", maxLength: 400, size: "max" }) }), {
    nil: undefined,
  });
  const changes = fc.array(fc.tuple(key, value), { maxLength: 600, size: "max" });
  const property = fc.property(changes, (list) => {
    const [journal, expected] = [new Journal(new Map()), new Map()];
    const { buffer } = journal.floats;
    for (const [key, value] of list) {
      journal.set(key, value);
      if (value === undefined) expected.delete(key);
      else expected.set(key, value);
    }
    const text = textOf(buffer);
    expect([...readJournal(text)]).toEqual([...expected]);
    expect(text.filter((byte) => byte === 10).length).toBeLessThan(150);
  });
  fc.assert(property, { seed: Number(process.env.SEED ?? 1), numRuns: 20 });
});
