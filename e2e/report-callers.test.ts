// The lists of callers and callees in the HTML report.
import { expect, test } from "vitest";
import { rowOf, snapshotOf } from "../test/cli/programs.ts";
import { nodeOf, treeOf } from "../test/support/trees.ts";
import { frame } from "./support/flame.ts";
import { names, open, texts } from "./support/report-page.ts";

const PARSER = `/** @timed */ function expr(n) { spend(1); term(n); }
/** @timed */ function term(n) { spend(1); if (n) expr(n - 1); }
/** @timed */ function main() { expr(5); }
main();`;

const pick = (page, name: string) => page.locator(".bars.self button", { hasText: name }).click();
const lists = (page) =>
  page
    .locator(".detail .links")
    .evaluateAll((all) =>
      all.map((list) =>
        [...list.querySelectorAll("button")].map((line) =>
          [...line.children].map((cell) => cell.textContent).join(" "),
        ),
      ),
    );
const focused = (page) => page.evaluate("document.activeElement.innerText");

test("a recursive call is listed under the function that made it", async () => {
  const page = await open(snapshotOf(PARSER, "tree"));
  await pick(page, "expr");
  expect(await lists(page)).toEqual([["main 1 1x 12.0 ms", "term 5 0.83x recursive"], ["term 6 1x 11.0 ms"]]);
  await pick(page, "term");
  expect(await lists(page)).toEqual([["expr 6 1x 11.0 ms"], ["expr 5 0.83x recursive"]]);
  await texts(page, ".detail .relatives > .caption").toEqual([expect.stringContaining("time of a recursive call")]);
});

test("says what the lists cannot know of a function that has stood down", async () => {
  const page = await open({ format: 1, functions: [rowOf({})], tree: [nodeOf({ stoodDown: true })] });
  const note = page.locator(".detail .relatives > .caption", { hasText: "no count by caller" });
  expect(await note.isVisible()).toBe(true);
});

test("under the graph, the headings say whose lists they are, and over what", async () => {
  const tree = treeOf({ a: { totalMs: 9 }, "a > shared": { totalMs: 5 }, b: { totalMs: 4 }, "b > shared": {} });
  const page = await open({ format: 1, functions: [], tree });
  const headings = () => texts(page, ".flame .titles > :first-child");
  await frame(page, "shared").first().click();
  await headings().toEqual(["callers of shared, over all its 2 paths", "callees of shared, over all its 2 paths"]);
  await frame(page, "a").click();
  await headings().toEqual(["callers of a, over the whole run", "callees of a, over the whole run"]);
});

test("the callers beyond the first 12 open on a click", async () => {
  const callers = Array.from({ length: 15 }, (_, n) => `caller${n}`);
  const tree = treeOf(Object.fromEntries(callers.flatMap((name) => [name, `${name} > f`]).map((path) => [path, {}])));
  const page = await open({ format: 1, functions: [rowOf({ calls: 15 })], tree });
  await page.getByRole("button", { name: "and 3 other functions" }).click();
  await texts(page, ".detail .links button .name").toEqual(callers);
  expect(await focused(page)).toContain("caller12");
});

test("a caller that is picked by keyboard gets the focus, and no namesake comes with it", async () => {
  const functions = [
    rowOf({ totalMs: 9 }),
    rowOf({ name: "parseAll", line: 12, totalMs: 5 }),
    rowOf({ name: "parse" }),
  ];
  const page = await open({ format: 1, functions, tree: treeOf({ parse: {}, "parse > f": {} }) });
  await page.locator(".detail .links button").press("Enter");
  expect(await names(page)).toEqual(["parse"]);
  expect(await page.evaluate("document.activeElement.closest('.row')?.cells[0].innerText")).toBe("parse");
  await page.getByLabel("Filter").fill("parse");
  expect(await names(page)).toEqual(["parseAll", "parse"]);
});

test("a caller that has no row is found in the graph", async () => {
  const tree = treeOf({ serve: { calls: 0, totalMs: 0 }, "serve > f": {} });
  const page = await open({ format: 1, functions: [rowOf({})], tree });
  await page.locator(".detail .links button").press("Enter");
  await texts(page, ".frame.match .name").toEqual(["serve"]);
  expect(await page.evaluate("document.activeElement.ariaLabel")).toBe("Search");
});
