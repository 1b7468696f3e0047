// Source files of a given size, each with a great many of one thing.

/** Joins `each(0)`, `each(1)` and so on, up to `bytes`. */
function repeat(bytes, each) {
  let text = "";
  for (let n = 0; text.length < bytes; n++) text += each(n);
  return text;
}

export const SHAPES = {
  "small functions": (bytes) => repeat(bytes, (n) => `export function f${n}(a, b) {\n  return a + b * ${n};\n}\n`),
  "one minified line": (bytes) => repeat(bytes, (n) => `function f${n}(a,b){if(a)return b.x(${n});return a?[b]:{a}}`),
  "one function's returns and awaits": (bytes) =>
    `export async function f(a) {\n${repeat(bytes, (n) => `  if (a === ${n}) return await a.load(${n});\n`)}}\n`,
  "awaits with no semicolons": (bytes) =>
    `export async function f(a) {\n${repeat(bytes, (n) => `  await a.load(${n})\n    + 1\n`)}}\n`,
  "returns in one try": (bytes) =>
    `export function f(a) {\ntry {\n${repeat(bytes / 2, (n) => `  if (a === ${n}) return ${n};\n`)}} finally {\n${repeat(bytes / 2, (n) => `  a.close(${n});\n`)}}\n}\n`,
  "a table of records": (bytes) =>
    `export const get = (n) => rows[n];\nconst rows = [\n${repeat(bytes, (n) => `  { id: ${n}, name: "row ${n}", at: [${n % 90}, 2.5] },\n`)}];\n`,
  "a table of digits": (bytes) =>
    `export const get = (n) => rows[n];\nconst rows = [${repeat(bytes, (n) => `${n % 10},`)}];\n`,
  "one class": (bytes) =>
    `export class A {\n${repeat(bytes, (n) => `  #p${n} = ${n};\n  /** @timed by=this.#p${n} */\n  m${n}() { return this.#p${n}; }\n`)}}\n`,
  "comments and tags": (bytes) =>
    repeat(
      bytes,
      (n) => `// Note ${n}\n/**\n * Adds.\n * @timed name=add${n}\n */\nexport const f${n} = (a) => a + 1;\n`,
    ),
  callbacks: (bytes) =>
    `describe("all", () => {\n${repeat(bytes, (n) => `  it("does ${n}", () => rows.map((row) => row + ${n}));\n`)}});\n`,
  "CommonJS exports": (bytes) =>
    repeat(
      bytes,
      (n) =>
        `exports.f${n} = function (a) { return a; };\nObject.defineProperty(exports, "g${n}", { enumerable: true, get: function () { return b.g${n}; } });\n`,
    ),
};
