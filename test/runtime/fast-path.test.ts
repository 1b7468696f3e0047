// On the fast path a call's token is a number, so nothing is allocated for it.
import { expect, test } from "vitest";
import { RELEASE } from "../../runtime/model/release.ts";
import { run } from "../support/programs.ts";

const PROBE = `import { addSink, configure } from "ts-timed"; import { site } from "ts-timed/runtime";
  const work = site({ timedSite: "${RELEASE}", name: "work", file: "a.js", line: 1 });
  function isFast() { const token = work.enter(); work.exit(token, true); return typeof token === "number"; }`;

test.each([
  ["tree is taken off the list", 'configure({ output: "tree" });', 'configure({ output: "table" });'],
  ["a stream is taken off the list", 'configure({ output: "ndjson:t.ndjson" });', 'configure({ output: "table" });'],
  ["its sink is removed", "const remove = addSink({ end() {} });", "remove();"],
])("a function returns to the fast path when %s", (_, leave, change) => {
  const { shown } = run(`${PROBE} ${leave} show(isFast()); ${change} show(isFast());`, { timed: "" });
  expect(shown).toEqual([false, true]);
});

test.each([
  ["the default output prints it", ""],
  ["log prints it", 'configure({ output: "log" });'],
  ["a sink wants only others", 'addSink({ end() {} }, { match: "other" });'],
])("a function stays on the fast path when %s", (_, change) => {
  expect(run(`${PROBE} ${change} show(isFast());`, { timed: "" }).shown).toEqual([true]);
});
