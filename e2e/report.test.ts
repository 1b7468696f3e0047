// The HTML report of the packed package, opened from a file in real Chromium with no network.
import { pathToFileURL } from "node:url";
import { afterAll, afterEach, beforeAll, expect, test } from "vitest";
import { HOSTILE, HOSTILE_PROGRAM, SAMPLE, snapshotOf } from "../test/cli/programs.ts";
import type { Project } from "../test/support/project.ts";
import { launchChromium } from "./support/chromium.ts";
import { installProject } from "./support/install.ts";

const WAIT = { timeout: 30_000 };
let project: Project;
let browser: Awaited<ReturnType<typeof launchChromium>>;
const problems: string[] = [];

beforeAll(async () => {
  project = installProject("report");
  browser = await launchChromium(project);
});
afterAll(() => browser?.close());
afterEach(() => expect(problems.splice(0)).toEqual([]));

/** Opens the report of a snapshot file, or of a snapshot. An error, a dialog or a request fails the test. */
async function open(snapshot: string | object, options = {}) {
  if (typeof snapshot === "object") project.write({ "timings.json": snapshot });
  const file = typeof snapshot === "object" ? "timings.json" : snapshot;
  expect(project.timed(["report", file, "--out", "report.html"])).toMatchObject({ status: 0, stderr: "" });
  const url = pathToFileURL(project.path("report.html")).href;
  const page = await browser.newPage({ offline: true, ...options });
  page.on("pageerror", (error) => problems.push(String(error)));
  page.on("console", (message) => problems.push(message.text()));
  page.on("dialog", (dialog) => problems.push(`dialog: ${dialog.message()}`) && dialog.dismiss());
  page.on("request", (request) => request.url() === url || problems.push(request.url()));
  await page.goto(url);
  return page;
}

const names = (page) => page.locator(".row .name:not(.by)").allTextContents();
const texts = (page, selector: string) => expect.poll(() => page.locator(selector).allTextContents(), WAIT);

const SHOP = snapshotOf(`
/** @timed */ function page(i) { spend(1); query(i); }
/** @timed label.team=storage */ function query(i) { spend(i < 80 ? 2 : 7); if (i === 0) throw 0; }
/** @timed every=10 */ function add() { spend(0.1); }
/** @timed */ async function send() { spend(50); }
times(100, page); times(1000, add); await send();`);

test("shows where the time goes, with async functions apart", async () => {
  const page = await open(SHOP);
  await texts(page, ".bars.self button").toEqual(["query300 ms60%", expect.any(String), expect.any(String)]);
  await texts(page, ".bars.self button").toContain("add~100 ms20%");
  await texts(page, ".bars.total button").toEqual(["send50.0 ms"]);
  await page.locator(".bars button", { hasText: "add" }).click();
  expect(await names(page)).toEqual(["add"]);
  await texts(page, ".remark").toEqual(["100 of 1000 calls timed: ~ marks an estimate"]);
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
