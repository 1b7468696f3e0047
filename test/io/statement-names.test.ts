import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { type Dialect, statementName } from "../../io/names/statement.ts";
import { briefName } from "../../runtime/text/io-name.ts";

const SETTINGS = { seed: Number(process.env.SEED ?? 1), numRuns: 2000 };
const DIALECTS: Dialect[] = ["postgres", "mysql", "sqlite"];

test.each<[Dialect, string, string]>([
  ["postgres", "select name from users where id = $1;", "select name from users where id = ?"],
  ["postgres", "select *\n\tfrom t2 -- by Ann\n where a1 in (1, 2.5e-3, -4, 'x')", "select * from t2 where a1 in (?)"],
  ["postgres", `select "it's 1", t.a from "t" /* a /* b */ 'c */ limit 5`, `select "it's 1", t.a from "t" limit ?`],
  ["postgres", "insert into t values ($1, 'a'), ($2, 'b'), ($3, null)", "insert into t values (?)"],
  ["postgres", "values (default, 1, now()), (default, 2, now())", "values (default, ?, now())"],
  ["postgres", "where a = any(array[$1::int, $2::int]) and b = true", "where a = any(array[?::int]) and b = ?"],
  ["postgres", "where a is null and b is not true and c - 1 > -2", "where a is null and b is not true and c - ? > ?"],
  ["postgres", String.raw`select 'C:\', a$1, $fn$ $$ '$fn$ as b`, "select ?, a$1, ? as b"],
  ["postgres", 'SAVEPOINT "5f0c-sp-1"; rollback to savepoint trx12', "SAVEPOINT ?; rollback to savepoint ?"],
  ["mysql", 'select `a"1` from t where b = "x" # c\n and 5--1 = 0xFF', 'select `a"1` from t where b = ? and ?--? = ?'],
  ["mysql", "select /*!40001 'x' */ _utf8mb4'y' as a, x'1f' as b", "select ? as a, ? as b"],
  [
    "sqlite",
    "select [a 1], `b` from t where c = :c or d = @d or e = ?3",
    "select [a 1], `b` from t where c = ? or d = ? or e = ?",
  ],
  ["sqlite", " -- nothing", "(empty)"],
  // Here a string has not ended where it seemed to.
  ["postgres", "select 1 where name = 'O'Brien' and a = 2", "select ? where name = ? ..."],
  ["postgres", String.raw`select a = 'it\'s Ann\'s' from t`, "select a = ? ..."],
  ["mysql", String.raw`select a = 'x\', b = 'Ann'`, "select a = ? ..."],
  ["postgres", "select $a$ Ann", "select ? ..."],
])("%s: %s", (dialect, text, name) => expect(statementName(text, dialect)).toBe(name));

const SECRET = "hunter";
const awkward = [
  "'",
  '"',
  "`",
  "\\",
  "$",
  "$$",
  "$a$",
  "--",
  "-- ",
  "#",
  "/*",
  "*/",
  "\n",
  " ",
  ";",
  "?",
  ",",
  "é",
  "😀",
];
const content = fc
  .array(fc.constantFrom(SECRET, SECRET, "77", ...awkward), { maxLength: 8 })
  .map((all) => all.join(""));
const doubled = (quote: string) => content.map((text) => quote + text.replaceAll(quote, quote + quote) + quote);
const escaped = (quote: string) =>
  fc.tuple(content, fc.constantFrom("\\", quote)).map(([text, mark]) => {
    return quote + text.replaceAll("\\", "\\\\").replaceAll(quote, mark + quote) + quote;
  });
const prefixed = (prefixes: string[], literal: fc.Arbitrary<string>) =>
  fc.tuple(fc.constantFrom(...prefixes), literal).map((parts) => parts.join(""));
const dollarQuoted = fc
  .tuple(fc.constantFrom("$$", "$a$", `$${SECRET}$`, "$é1$"), content)
  .filter(([tag, text]) => (text + tag).indexOf(tag) === text.length)
  .map(([tag, text]) => tag + text + tag);
const numbers = fc.constantFrom("77", "-77", "7.7", ".77", "7e+77", "0x77", "7_7", "true", "NULL");
const lineComment = (mark: string) => content.map((text) => `${mark}${text.replaceAll("\n", "")}\n`);
const inComment = content.map((text) => ` ${text.replace(/[*/]/g, "")} `);
const blockComment = inComment.map((text) => `/*${text}*/`);

const LITERALS = {
  postgres: [
    prefixed(["", "N", "U&"], doubled("'")),
    prefixed(["E", "e"], escaped("'")),
    dollarQuoted,
    fc.constant("$77"),
  ],
  mysql: [prefixed(["", "N", "_utf8mb4"], escaped("'")), escaped('"'), fc.constant("?")],
  sqlite: [doubled("'"), fc.constantFrom("x'77'", "?77", `:${SECRET}`, `$${SECRET}`)],
};
const COMMENTS = {
  postgres: [lineComment("--"), fc.tuple(inComment, inComment).map(([a, b]) => `/*${a}/*${b}*/${a}*/`)],
  mysql: [lineComment("-- "), lineComment("#")],
  sqlite: [lineComment("--")],
};

describe.each(DIALECTS)("%s", (dialect) => {
  const literal = fc.oneof(numbers, ...LITERALS[dialect]);
  const gap = fc.oneof(fc.constantFrom(" ", "\r\n"), blockComment, ...COMMENTS[dialect]);
  const conditions = fc.array(fc.tuple(gap, fc.array(literal, { minLength: 1, maxLength: 3 })), { minLength: 1 });
  const textOf = (all) => all.map(([before, values], n) => `or${before}c${n} in (${values.join(", ")})`).join(" ");

  test("the name is the same whatever the literals and comments are", () => {
    const property = fc.property(conditions, (all) => {
      expect(statementName(textOf(all), dialect)).toBe(all.map((_, n) => `or c${n} in (?)`).join(" "));
    });
    fc.assert(property, SETTINGS);
  });

  test("no literal survives in a statement that is cut off", () => {
    const property = fc.property(conditions, fc.nat(), (all, at) => {
      const text = textOf(all);
      const cut = text.slice(0, at % text.length);
      // The tag of a dollar quote is no value, and half of one reads as a word.
      fc.pre(!/\$\w*$/.test(cut));
      expect(statementName(cut, dialect)).not.toMatch(/hunter|77/);
    });
    fc.assert(property, SETTINGS);
  });

  test.each([
    ["a list", `select a from t where b in (${"77, ".repeat(250_000)}77)`, "select a from t where b in (? ..."],
    ["a string", `insert into t values ('${SECRET.repeat(200_000)}')`, "insert into t values (? ..."],
  ])("a megabyte of %s has a short name", (_, text, name) => expect(statementName(text, dialect)).toBe(name));

  // A pattern that backtracks would take minutes for one of these.
  test.each(["(", "(a", "((a),", "?,", "'", "[", "/*", "$a", " ", "1e", "(?),", "a"])(
    "a megabyte of %s is named",
    (unit) => {
      expect(statementName(unit.repeat(1e6 / unit.length), dialect).length).toBeLessThan(2010);
    },
  );
});

test("long statements that differ only at their ends have different names, and people see the ends", () => {
  const columns = Array.from({ length: 400 }, (_, n) => `"column${n}"`).join(", ");
  const [byId, byName] = ["id", "name"].map((key) =>
    statementName(`SELECT ${columns} FROM t WHERE ${key} = 1`, "postgres"),
  );
  expect(byId).not.toBe(byName);
  expect(briefName({ kind: "sql", name: byId, file: "", line: 0 })).toBe("SELECT ... FROM t WHERE id = ?");
});
