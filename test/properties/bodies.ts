// Generates function bodies. `note(x)` records an effect and gives x, and `n` is the argument.
import fc from "fast-check";

export interface Kind {
  async: boolean;
  generator: boolean;
  /** Only for a plain function. */
  returnsPromises?: boolean;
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

/** Expressions that pause, in the places where one can stand. */
function pausingValues({ async, generator }: Kind): string[] {
  const pauses = [
    ...(async ? ["await note(n)", "await slowly(9)", "await slowly(n).then(fail)"] : []),
    ...(generator ? ["yield", "yield note(n)", "yield* steps(note(n))", "yield* [n]"] : []),
    ...(async && generator ? ["yield* pages(n)", "yield await note(n)", "yield slowly(n).then(fail)"] : []),
  ];
  return pauses.flatMap((pause) => [
    pause,
    `[note(12), ${pause}, note(13)]`,
    `n > 0 && note(${pause})`,
    `note(n) ? ${pause} : \`\${typeof (${pause})}\``,
    `note({ [note(14)]: globalThis.taken = ${pause} } = {})`,
    `closing(n)?.[typeof (${pause})]?.(${pause})`,
    `Object.keys({ [typeof (${pause})]() {} })`,
    `typeof class extends (note(${pause}), Object) { static [${pause}]() {} }`,
  ]);
}

/** Statements that pause by themselves, or that run more code when a pause inside them fails. */
function pausingStatements(
  { async, generator }: Kind,
  label: string,
  block: (...jumps: string[]) => fc.Arbitrary<string>,
) {
  if (!async && !generator) return [];
  const disposing = (declaration: string) =>
    fc.tuple(block(), block()).map(([a, b]) => `{ ${a} ${declaration}; ${b} }`);
  const loop = (head: string) =>
    block("break;", "continue;", `continue ${label};`, `break ${label};`).map((a) => `${label}: for ${head} { ${a} }`);
  const value = fc.constantFrom(...pausingValues({ async, generator }));
  const inHeads = [
    fc.tuple(value, block()).map(([each, a]) => `if (${each}) { ${a} }`),
    fc.tuple(value, block("break;")).map(([each, a]) => `switch (${each}) { case note(${each}): default: ${a} }`),
    value.chain((each) => loop(`(let turn = (${each}, 0); note(${each}), turn < 2; note(${each}), turn++)`)),
    value.chain((each) => loop(`(const key in [${each}, 2])`)),
    value.map((each) => `throw note(${each});`),
  ];
  if (!async) return [disposing("using held = handle"), fc.oneof(...inHeads)];
  const heads = ["pages(note(n))", "steps(n)", "[n, 2]", "await slowly(pages(n))"].map(
    (each) => `await (const item of ${each})`,
  );
  return [
    disposing("using held = handle"),
    disposing("await using held = resource(note(n))"),
    fc.oneof(...[...heads, "(const item of await slowly(closing(n)))"].map(loop)),
    fc.oneof(...heads.map(loop)),
    fc.oneof(...inHeads),
    fc.oneof(...["", "await "].map((each) => loop(`${each}(await using held of [resource(n), resource(1)])`))),
  ];
}

function statement(kind: Kind, { depth, jumps }: Place): fc.Arbitrary<string> {
  const pausing = pausingValues(kind);
  const still = fc.constantFrom(...VALUES, ...(kind.async || kind.returnsPromises ? PROMISES : []));
  const value = pausing.length === 0 ? still : fc.oneof({ weight: 2, arbitrary: still }, fc.constantFrom(...pausing));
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
    fc.constantFrom(
      "var k = note(10);",
      "note(typeof k);",
      "note(steps(n).next());",
      "note([n].map((x) => { return [x]; }));",
    ),
    ...pauses.map((pause) => value.map((each) => `note(${pause} (${each}));`)),
  ];
  if (depth === 0) return fc.oneof(...simple);
  const block = (...more: string[]) =>
    fc.constant(0).chain(() => statements(kind, { depth: depth - 1, jumps: [...jumps, ...more] }, 2));
  const [label, index] = [`label${depth}`, `i${depth}`];
  return fc.oneof(
    ...simple,
    ...pausingStatements(kind, label, block),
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

function withoutSemicolons(code: string): string {
  return code.replace(/\(let .*?\+\+\)|;/g, (found) => (found === ";" ? "\n" : found));
}

/** Gives each statement a line. One that only notes a number becomes `hit(n)`, where n counts lines from the first. */
export function onLines(code: string): string {
  const lines = code.replace(
    /\(let .*?\+\+\)|(?<=[;\n]|(?:\)|:|try|else|catch|finally|;) \{|default:|case 1:) /g,
    (found) => (found === " " ? "\n" : found),
  );
  return `\n${lines}`
    .split("\n")
    .map((line, index) => line.replace(/^note\(\d+\)(?=;?$)/, `hit(${index})`))
    .join("\n");
}

export function body(kind: Kind): fc.Arbitrary<string> {
  const hoisted = fc.constantFrom(
    "",
    "",
    "function k() { return 11; }",
    "function k() {} function k(a) {}",
    "function n() {}",
  );
  const code = fc.tuple(statements(kind, { depth: 3, jumps: [] }, 4), hoisted).map((parts) => parts.join(" "));
  return fc.oneof(code, code.map(withoutSemicolons));
}
