// The HTML report's flame graph.
import { expect, test } from "vitest";
import { OTHER } from "../runtime/model/tree.ts";
import { HOSTILE, rowOf, SERVER_PROGRAM, snapshotOf } from "../test/cli/programs.ts";
import { chainOf, nodeOf, SHOP_TREE, treeOf } from "../test/support/trees.ts";
import { frame, leastContrast, widths } from "./support/flame.ts";
import { names, open, texts } from "./support/report-page.ts";

function openTree(tree, options = {}) {
  const functions = tree.slice(0, 20).map(({ name, line, calls }) => rowOf({ name, line, calls: calls || 1 }));
  return open({ format: 1, functions: functions.filter((_, index) => tree[index].calls > 0), tree }, options);
}

const focused = (page) => page.evaluate("document.activeElement.ariaLabel");

test("draws by wall or by busy time", async () => {
  const page = await openTree(SHOP_TREE);
  expect(await widths(page)).toMatchObject({ all: 100, product: 80, render: 10, "rows.map": 4 });
  await texts(page, ".frame").toContain("product 800 ms (16x)");
  await texts(page, ".caveats p").toEqual(["The times of sampled functions are estimates."]);
  await page.locator(".switch").getByText("busy").click();
  expect(await widths(page)).toEqual({ all: 100, orders: 96, health: 4, product: 15, render: 74, "rows.map": 30 });
});

test("draws a recorded tree, with as much room for each call as it took", async () => {
  const page = await open(snapshotOf(SERVER_PROGRAM, "tree"));
  expect(await widths(page)).toEqual({ all: 100, page: 100, query: 77, render: 8 });
  expect(await page.locator(".frame.widened").count()).toBe(0);
});

test.each([
  [{ calls: 50 }, "The caller tree has only 20 of these calls."],
  [{ calls: 5, by: "a" }, "Callers and callees are those of all the function's rows."],
])("says when the callers are not those of the row %j", async (fields, caption) => {
  const page = await open({
    format: 1,
    functions: [rowOf(fields)],
    tree: [nodeOf({ calls: 20 })],
    run: { wallMs: 50, idleMs: 0 },
  });
  await texts(page, ".detail .relatives > .caption").toEqual([caption]);
});

test("zooms in on a frame, lists its callers and callees, and zooms out", async () => {
  const page = await openTree(SHOP_TREE);
  await frame(page, "render").click();
  expect(await widths(page)).toEqual({ all: 100, orders: 100, render: 100, "rows.map": 40 });
  await texts(page, ".flame .links button").toEqual(["orders101x100 ms", expect.stringMatching(/252.5x~40.0 ms$/)]);
  await page.locator(".flame .links button").first().click();
  expect(await names(page)).toEqual(["orders"]);
  await texts(page, ".detail .links button").toEqual(["product16016x800 ms", "render101x100 ms"]);
  await frame(page, "all").click();
  expect(await widths(page)).toHaveProperty("product", 80);
});

test("works from the keyboard", async () => {
  const page = await openTree(SHOP_TREE);
  await page.getByLabel("Search").press("Tab");
  for (const key of ["ArrowDown", "ArrowDown", "ArrowRight", "ArrowRight"]) await page.keyboard.press(key);
  expect(await focused(page)).toBe("render, 100 ms");
  await texts(page, ".pointed").toEqual([expect.stringContaining("self ~60.0 ms")]);
  await page.keyboard.press("Enter");
  expect(await widths(page)).toHaveProperty("render", 100);
  await page.keyboard.press("ArrowUp");
  expect(await focused(page)).toBe("orders, 1.00 s");
  await page.keyboard.press("Escape");
  expect(await widths(page)).toHaveProperty("render", 10);
});

test("a search marks frames, and counts one under another once", async () => {
  const page = await openTree(SHOP_TREE);
  await page.getByLabel("Search").fill("RENDER");
  await texts(page, ".found").toEqual(["2 paths, 10% of all"]);
  expect(await page.locator(".frame.match").count()).toBe(2);
  expect(await page.locator(".frame.faded").count()).toBe(4);
});

test("a search that finds several functions gives the share of each, and narrows to the one that is picked", async () => {
  const page = await openTree(
    treeOf({
      parseAll: { totalMs: 80, selfBusyMs: 70 },
      "parseAll > parse": { totalMs: 10 },
      read: { totalMs: 15, file: "src/parse.ts" },
      parse: { totalMs: 5 },
    }),
  );
  await page.getByLabel("Search").fill("parse");
  await texts(page, ".found").toEqual(["4 paths, 100% of all"]);
  await texts(page, ".choices button").toEqual(["parse 15%", "parseAll 80%", "read 15%"]);
  await page.locator(".choices button").first().click();
  await texts(page, ".found").toEqual(["2 paths, 15% of all"]);
  await texts(page, ".frame.match .name").toEqual(["parse", "parse"]);
  await page.locator(".choices [aria-pressed=true]").click();
  await texts(page, ".found").toEqual(["4 paths, 100% of all"]);
});

test("widens a caller whose callees overlap, keeps its true time, and says so", async () => {
  const idle = { busyMs: 0, selfBusyMs: 0 };
  const page = await openTree(
    treeOf({
      fan: { totalMs: 100, ...idle },
      "fan > get": { calls: 4, totalMs: 400, ...idle },
      solo: { totalMs: 100 },
    }),
  );
  expect(await widths(page)).toEqual({ all: 100, fan: 80, get: 80, solo: 20 });
  await texts(page, ".frame.widened").toEqual(["fan 100 ms"]);
  expect(await page.locator(".frame.widened").evaluate((each) => each.style.getPropertyValue("--solid"))).toBe("25%");
  await texts(page, ".caveats p").toEqual([expect.stringContaining("overlap")]);
});

test("counts a recursion once, and shows the callees of a call that has not ended", async () => {
  const page = await openTree(
    treeOf({
      main: { calls: 0, totalMs: 0 },
      "main > walk": { totalMs: 100, selfBusyMs: 10 },
      "main > walk > visit": { totalMs: 95, selfBusyMs: 10 },
      "main > walk > leaf": { totalMs: 80 },
    }),
  );
  expect(await widths(page)).toEqual({ all: 100, main: 100, walk: 100, visit: 10, leaf: 80 });
  await texts(page, ".frame.widened").toEqual(["main not ended"]);
  await texts(page, ".caveats p").toContainEqual(expect.stringContaining("recursion"));
});

test("draws a tree that is 10,000 deep, and a search reaches its end", async () => {
  const page = await openTree(chainOf(10_000));
  expect(await page.locator(".frame").count()).toBe(61);
  await texts(page, ".caveats p").toEqual([expect.stringContaining("too deep")]);
  await page.getByLabel("Search").fill("f9999");
  await page.getByLabel("Search").press("Enter");
  await texts(page, ".frame .name").toEqual(["all", "f9996", "f9997", "f9998", "f9999"]);
});

test("draws a tree at the node limit, and says that it is", async () => {
  const tree = Array.from({ length: 20_000 }, (_, index) => nodeOf({ name: `f${index}` }));
  const page = await openTree([...tree, nodeOf({ ...OTHER, totalMs: 20_000 })]);
  expect(await widths(page)).toEqual({ all: 100, "(other)": 50 });
  await texts(page, ".caveats p").toContainEqual(expect.stringContaining("limit of nodes"));
});

test("users' text stays text", async () => {
  const page = await openTree(
    HOSTILE.map((name, index) => nodeOf({ name, context: name, file: name, parent: index ? 0 : null })),
  );
  await page.locator(".frame").nth(1).click();
  await texts(page, ".pointed .name").toEqual([expect.stringContaining(HOSTILE[0])]);
  expect(await page.locator("img, b, i, a").count()).toBe(0);
});

test.each(["light", "dark"])("labels stand out from their frames in the %s scheme, on a phone", async (colorScheme) => {
  const page = await openTree(SHOP_TREE, { colorScheme, viewport: { width: 380, height: 800 } });
  expect(await leastContrast(page)).toBeGreaterThan(4.5);
  expect(await page.evaluate("document.documentElement.scrollWidth")).toBe(380);
});
