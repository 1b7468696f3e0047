// The HTML report's bars, plots and table.
import { expect, test } from "vitest";
import {
  HOSTILE,
  HOSTILE_PROGRAM,
  rowOf,
  SAMPLE,
  SERVER_PROGRAM,
  snapshotOf,
  withoutBusyFigures,
} from "../test/cli/programs.ts";
import { treeOf } from "../test/support/trees.ts";
import { names, open, texts, WAIT } from "./support/report-page.ts";

const SHOP = snapshotOf(`
/** @timed */ function page(i) { spend(1); query(i); }
/** @timed label.team=storage */ function query(i) { spend(i < 80 ? 2 : 7); if (i === 0) throw 0; }
/** @timed every=10 */ function add() { spend(0.1); }
/** @timed */ async function send() { spend(50); }
times(100, page); times(1000, add); await send();`);

test("shows where the time goes, with async functions apart where their pauses are unknown", async () => {
  const page = await open(withoutBusyFigures(SHOP));
  await texts(page, ".bars.self button").toEqual(["query300 ms60%", expect.any(String), expect.any(String)]);
  await texts(page, ".bars.self button").toContain("add~100 ms20%");
  await texts(page, ".bars.total button").toEqual(["send50.0 ms"]);
  await page.locator(".bars button", { hasText: "add" }).click();
  expect(await names(page)).toEqual(["add"]);
  await texts(page, ".remark").toEqual(["100 of 1000 calls timed: ~ marks an estimate"]);
});

test("tells own work, callees' work and waiting apart", async () => {
  const functions = [
    rowOf({ name: "orders", totalMs: 1000, selfMs: null, busyMs: 400, selfBusyMs: 300, maxBlockMs: 20 }),
    rowOf({ name: "(anonymous)", context: "rows.map in orders", totalMs: 100 }),
  ];
  const page = await open({ format: 1, functions });
  await texts(page, ".bars.self button").toEqual(["orders300 ms75%", expect.stringMatching(/rows.map in orders.*25%/)]);
  const parts = await page.locator(".row .split").first().locator("span").all();
  const widths = await Promise.all(parts.map(async (part) => (await part.boundingBox()).width));
  expect(widths.map((width) => Math.round(width / widths[1]))).toEqual([3, 1, 6]);
  await texts(page, ".detail dl div").toEqual(
    expect.arrayContaining(["busy400 ms", "wait600 ms", "longest block20.0 ms"]),
  );
  await page.getByLabel("Filter").fill("rows.map");
  expect(await names(page)).toHaveLength(1);
});

test("begins with what blocked the loop, and what has not ended", async () => {
  const page = await open(snapshotOf(SERVER_PROGRAM));
  await texts(page, ".notes li").toEqual([
    expect.stringMatching(/^page: blocked the event loop for up to 90.0 ms/),
    expect.stringMatching(/^Not finished.*hang \(2\)/),
  ]);
});

test("--top sets how many rows show at first", async () => {
  const page = await open(SHOP, {}, ["--top", "1", "--sort", "calls"]);
  expect(await names(page)).toEqual(["add"]);
  await page.getByRole("button", { name: "Show more (3 left)" }).click();
  expect(await names(page)).toHaveLength(4);
});

test("sorts and filters the table", async () => {
  const page = await open(SHOP);
  expect(await names(page)).toEqual(["page", "query", "add", "send"]);
  await page.getByRole("button", { name: "p50" }).click();
  expect(await names(page)).toEqual(["send", "page", "query", "add"]);
  await page.getByRole("button", { name: "p50" }).click();
  expect(await names(page)).toEqual(["add", "query", "page", "send"]);
  await texts(page, "[aria-sort=ascending]").toEqual(["p50"]);
  await page.getByLabel("Filter").fill("STORAGE main");
  expect(await names(page)).toEqual(["query"]);
  await texts(page, "[role=status]").toEqual(["1 of 4 rows"]);
});

test("sorts and filters callbacks by the names that it shows", async () => {
  const functions = [
    rowOf({ name: "(anonymous)", context: "rows.map in total", line: 1 }),
    rowOf({ name: "(anonymous)", context: 'app.get "/tags"', line: 2 }),
    rowOf({ name: "onRow", context: "rows.forEach in load", line: 3 }),
    rowOf({ name: "load", line: 4 }),
  ];
  const page = await open({ format: 1, functions });
  await page.getByRole("button", { name: "function", exact: true }).click();
  const shown = ['app.get "/tags"', "load", "onRow (rows.forEach in load)", "rows.map in total"];
  expect(await names(page)).toEqual(shown);
  for (const name of shown.filter((each) => each !== "load")) {
    await page.getByLabel("Filter").fill(name);
    expect(await names(page)).toEqual([name]);
  }
});

test("the functions that have no bar open on a click", async () => {
  const functions = Array.from({ length: 14 }, (_, n) => rowOf({ name: `f${n}` }));
  const page = await open({ format: 1, functions });
  await page.getByRole("button", { name: "5 other functions" }).click();
  await texts(page, ".bars.self .name").toEqual(functions.map(({ name }) => name));
});

test("at 390 px, the name, calls, total and self are in sight, and an open row fits", async () => {
  const name = "OrderRepository.findAllWithTheirCustomersAndProducts";
  const lines = [{ line: 2, text: `${name}.query`, pauses: 1e6, pausedMs: 900, hits: 1e6, runMs: 100 }];
  const row = rowOf({
    name,
    calls: 12_345_678,
    errors: 5,
    slow: 9,
    totalMs: 1234,
    lines,
    linesOf: { calls: 9, ms: 1e3 },
  });
  const tree = treeOf({ [`${name}Again`]: {}, [`${name}Again > ${name}`]: { calls: row.calls } });
  const page = await open({ format: 1, functions: [row], tree }, { viewport: { width: 390, height: 800 } });
  await page.locator(".detail .plot svg").waitFor();
  const inSight = ["function", "calls", "total", "self"].map((column) => `td[data-column=${column}]`);
  const outside = await page.locator([...inSight, ".detail :not(svg *)"].join()).evaluateAll((all) => {
    const { right } = document.querySelector(".scroll").getBoundingClientRect();
    return all.filter((each) => each.getBoundingClientRect().right > right + 0.5).map((each) => each.outerHTML);
  });
  expect(outside).toEqual([]);
  for (const cell of inSight) expect(await page.locator(cell).isVisible()).toBe(true);
  expect(await page.locator(".row .name").evaluate((each) => each.scrollWidth <= each.clientWidth)).toBe(true);
});

test("opens a row's distribution from the keyboard, with its percentiles", async () => {
  const page = await open(SHOP);
  await page.getByLabel("Filter").fill("query");
  await page.locator(".row button").press("Enter");
  await texts(page, ".detail [aria-label=text] text").toEqual(["p50 2.02 ms", "p90 7.00 ms", "p99 7.00 ms"]);
  const bars = page.locator(".detail [aria-label=rect] rect");
  expect(await bars.count()).toBe(2);
  await bars.first().hover();
  await texts(page, ".detail [aria-label=tip]").toEqual([expect.stringContaining("80 calls, 80%")]);
});

test("an open row keeps its own plot through sorting and filtering", async () => {
  const page = await open(SHOP);
  await page.locator(".row", { hasText: "query" }).click();
  await page.getByRole("button", { name: "function", exact: true }).click();
  const medians = () => texts(page, ".detail [aria-label=text] text:first-child");
  await medians().toEqual([expect.stringMatching(/^p50 3/), "p50 2.02 ms"]);
  await page.getByLabel("Filter").fill("query");
  await medians().toEqual(["p50 2.02 ms"]);
  await page.getByLabel("Filter").fill("");
  await medians().toEqual([expect.stringMatching(/^p50 3/), "p50 2.02 ms"]);
});

test("the growth plots beyond the first six open on a click", async () => {
  const functions = [..."abcdefgh"].flatMap((name) => [1, 2].map((by) => rowOf({ name, by })));
  const page = await open({ format: 1, functions });
  await page.getByRole("button", { name: "Show more (2 left)" }).click();
  await expect.poll(() => page.locator("figure circle").count(), WAIT).toBe(16);
  expect(await page.locator(".more").count()).toBe(0);
});

test("plots time against a numeric `by`, and fits a growth only where there is one", async () => {
  const page = await open(
    snapshotOf(`
    /** @timed by=n */ function pairs(n) { spend(n * n); }
    /** @timed by=n */ function scan(n) { spend(n); }
    /** @timed by=n */ function user(n) { spend(n % 3 ? 1 : 20); }
    /** @timed by=n */ function lookUp(n) { spend(1); }
    /** @timed by=n */ function odd(n) {}
    for (const n of [10, 30, 100, 300, 1000]) for (const f of [pairs, scan, user, lookUp]) f(n);
    for (const n of [-5, 0, 1e300, "text"]) odd(n);`),
  );
  await texts(page, ".fit").toEqual(["about n^2.0", "about n^1.0", "no fit", "about constant", "no fit"]);
  await expect.poll(() => page.locator("figure circle").count(), WAIT).toBe(23);
  expect(await page.locator("figure [aria-label=line]").count()).toBe(3);
});

test.each([
  ["both axes are logarithmic", [1, 10, 100], true],
  ["the time axis is logarithmic", [0, 1, 10], false],
])("a growth plot says that %s, and is drawn so", async (caption, values, isEven) => {
  const page = await open({ format: 1, functions: values.map((by) => rowOf({ by })) });
  await texts(page, "figure .caption").toEqual([expect.stringContaining(caption)]);
  await expect.poll(() => page.locator("figure circle").count(), WAIT).toBe(3);
  const xs = await page.locator("figure circle").evaluateAll((all) => all.map((dot) => dot.cx.baseVal.value));
  const [a, b, c] = xs.sort((one, other) => one - other);
  expect(Math.abs(b - a - (c - b)) < 1).toBe(isEven);
});

test("users' text stays text", async () => {
  const page = await open(snapshotOf(HOSTILE_PROGRAM));
  expect(await names(page)).toEqual(HOSTILE.map(() => '=<b>"x"</b>|\\'));
  await texts(page, ".by").toContain(` [${HOSTILE[0]}]`);
  await texts(page, ".label").toEqual(['team=+<i>"y"</i>']);
  expect(await page.locator("img, b, i, a").count()).toBe(0);
});

test("follows the reader's colour scheme, and fits a phone", async () => {
  const red = (page) => page.evaluate("Number(getComputedStyle(document.body).backgroundColor.match(/\\d+/)[0])");
  expect(await red(await open(SAMPLE, { colorScheme: "light" }))).toBeGreaterThan(200);
  const dark = await open(SAMPLE, { colorScheme: "dark", viewport: { width: 380, height: 800 } });
  expect(await red(dark)).toBeLessThan(50);
  await dark.locator(".detail svg").waitFor();
  expect(await dark.evaluate("document.documentElement.scrollWidth")).toBe(380);
});

test("draws many rows a page at a time, and filters all of them", async () => {
  const functions = Array.from({ length: 10_000 }, (_, index) => ({ ...SHOP.functions[0], name: `f${index}` }));
  const page = await open({ format: 1, functions });
  expect(await names(page)).toHaveLength(100);
  await page.getByRole("button", { name: "Show more" }).click();
  expect(await names(page)).toHaveLength(200);
  await page.getByLabel("Filter").fill("f9999");
  expect(await names(page)).toEqual(["f9999"]);
});

test("says so when there are no rows", async () => {
  await texts(await open({ format: 1, functions: [] }), ".card").toEqual(["No timed call has finished."]);
});

test("on a laptop, the table has room for every column beside long names and paths", async () => {
  const place = { name: "OrderService.findProductsOfOrder", file: "packages/orders/src/order-service.ts" };
  const figures = { calls: 100_000, totalMs: 12_345, selfMs: null, busyMs: 400, selfBusyMs: 300, maxBlockMs: 20 };
  const page = await open(
    { format: 1, functions: [rowOf({ ...place, ...figures })] },
    { viewport: { width: 1280, height: 800 } },
  );
  expect(await page.locator(".scroll").evaluate((each) => each.scrollWidth - each.clientWidth)).toBe(0);
});
