// On the fast path a call's token is a number, so nothing is allocated for it.
import { expect, test } from "vitest";
import { run } from "../support/programs.ts";

const PROBE = `import { addSink, configure } from "ts-timed"; import { plain, site } from "ts-timed/runtime";
  const work = site(plain, { timedSite: 1, name: "work", file: "a.js", line: 1 });
  function isFast() { const token = work.enter(); work.exit(token, true); return typeof token === "number"; }`;

test.each([
  ["its default lines are printed", "isFast(); isFast();"],
  ["the default output is replaced", 'configure({ output: "quiet" });'],
  ["log is taken off the list", 'configure({ output: "log" }); isFast(); configure({ output: "table" });'],
  ["tree is taken off the list", 'configure({ output: "tree" }); isFast(); configure({ output: "table" });'],
  ["its sink is removed", "const remove = addSink({ end() {} }); isFast(); remove();"],
  ["a sink wants only others", 'addSink({ end() {} }, { match: "other" });'],
])("a function returns to the fast path when %s", (_, change) => {
  const { shown } = run(`${PROBE} show(isFast()); ${change} isFast(); show(isFast());`, { timed: "" });
  expect(shown).toEqual([false, true]);
});
