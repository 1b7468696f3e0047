// Generates function bodies. `note(x)` records an effect and gives x, and `n` is the argument.
import fc from "fast-check";

export interface Kind {
  async: boolean;
  generator: boolean;
}

const VALUES = [
  "n",
  "1",
  "void 0",
  "note(2)",
  "(note(3), 4)",
  "{ a: n }",
  "() => 5",
  "class {}",
  "k",
  "typeof k",
  "fail()",
];
const PROMISES = ["Promise.resolve(6)", "slowly(7)", "slowly(8).then(fail)"];
const TESTS = ["n === 0", "n > 0", "n === 2", "note(n) < 2"];

/** Where a statement stands: what it may `break` or `continue`. */
interface Place {
  depth: number;
  jumps: string[];
}

function statement(kind: Kind, { depth, jumps }: Place): fc.Arbitrary<string> {
  const value = fc.constantFrom(...VALUES, ...(kind.async ? [...PROMISES, "await slowly(9)"] : []));
  const test = fc.constantFrom(...TESTS);
  const pauses = [...(kind.async ? ["await"] : []), ...(kind.generator ? ["yield"] : [])];
  const ending = fc.oneof(
    { weight: 3, arbitrary: value.map((each) => `return ${each};`) },
    fc.constantFrom("return;", "throw note('thrown');", ...jumps),
    fc.constantFrom("return;", ...jumps),
  );
  const simple = [
    fc.nat(99).map((id) => `note(${id});`),
    ending,
    fc.tuple(test, ending).map(([condition, end]) => `if (${condition}) ${end}`),
    fc.constantFrom("var k = note(10);", "note(typeof k);", "note([n].map((x) => { return [x]; }));"),
    ...pauses.map((pause) => value.map((each) => `note(${pause} (${each}));`)),
  ];
  if (depth === 0) return fc.oneof(...simple);
  const block = (...more: string[]) =>
    fc.constant(0).chain(() => statements(kind, { depth: depth - 1, jumps: [...jumps, ...more] }, 2));
  const [label, index] = [`label${depth}`, `i${depth}`];
  return fc.oneof(
    ...simple,
    fc.tuple(test, block(), block()).map(([condition, a, b]) => `if (${condition}) { ${a} } else { ${b} }`),
    fc.tuple(block(), block()).map(([a, b]) => `try { ${a} } catch (error) { note(error); ${b} }`),
    { weight: 2, arbitrary: fc.tuple(block(), block()).map(([a, b]) => `try { ${a} } finally { ${b} }`) },
    fc.tuple(block(), block(), block()).map(([a, b, c]) => `try { ${a} } catch { ${b} } finally { ${c} }`),
    block("break;", "continue;").map((a) => `for (let ${index} = 0; ${index} < 2; ${index}++) { ${a} }`),
    block("break;", `continue ${label};`).map((a) => `${label}: for (const ${index} of closing(n)) { ${a} }`),
    block(`break ${label};`).map((a) => `${label}: { ${a} }`),
    fc.tuple(block("break;"), block("break;")).map(([a, b]) => `switch (n) { case 1: ${a} default: ${b} }`),
  );
}

function statements(kind: Kind, place: Place, maxLength: number) {
  return fc.array(statement(kind, place), { minLength: 1, maxLength }).map((all) => all.join(" "));
}

export function body(kind: Kind): fc.Arbitrary<string> {
  const hoisted = fc.constantFrom(
    "",
    "",
    "function k() { return 11; }",
    "function k() {} function k(a) {}",
    "function n() {}",
  );
  return fc.tuple(statements(kind, { depth: 3, jumps: [] }, 4), hoisted).map((parts) => parts.join(" "));
}
