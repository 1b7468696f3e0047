// The HTML report of a whole run: its account, and what the sampler saw.
import { expect, test } from "vitest";
import { HOSTILE, rowOf } from "../test/cli/programs.ts";
import { frameOf, profileOf, SIGNING } from "../test/support/profiles.ts";
import { treeOf } from "../test/support/trees.ts";
import { frame, leastContrast, widths } from "./support/flame.ts";
import { names, open, texts } from "./support/report-page.ts";

const LAPTOP = { width: 1280, height: 720 };
const choose = (page, measure: string) => page.locator(".switch").getByText(measure).click();

test("the first screen says where the time went, in shares of all the work", async () => {
  const page = await open(SIGNING, { viewport: LAPTOP });
  await texts(page, ".account h2").toEqual([
    "1.50 s run: 400 ms in timed functions, 600 ms in other code, 500 ms idle",
  ]);
  await texts(page, ".costs .sampled button").toEqual([
    "orm~450 ms45%",
    "node~270 ms27%",
    "yours~180 ms18%",
    "gc~100 ms10%",
    "hydrate orm~450 ms45%",
    "pbkdf2Sync node~270 ms27%",
    "(top level) yours~50.0 ms5.0%",
  ]);
  await texts(page, ".bars.self button").toEqual(["sign300 ms30%", "login100 ms10%"]);
});

test("a large program's first screen has its costliest functions and packages", async () => {
  const functions = Array.from({ length: 30 }, (_, n) => rowOf({ name: `f${n}`, line: n + 100 }));
  const others = functions.map(({ name }) => frameOf({ name, package: name, selfMs: 1 }));
  const snapshot = { ...SIGNING, functions: [...SIGNING.functions, ...functions] };
  const page = await open({ ...snapshot, profile: [...SIGNING.profile, ...others] }, { viewport: LAPTOP });
  for (const title of ["Timed functions", "Work by package"]) {
    const { y, height } = await page
      .locator(".card", { has: page.locator("h2").getByText(title, { exact: true }) })
      .boundingBox();
    expect(y + height).toBeLessThan(LAPTOP.height);
  }
});

test("without a profile, it has the account, and shares of the rows", async () => {
  const page = await open({ ...SIGNING, profile: undefined });
  await texts(page, ".account .caption").toEqual([
    expect.stringContaining("timed run with its profile shows whose it is"),
  ]);
  await texts(page, ".bars.self button").toEqual(["sign300 ms75%", "login100 ms25%"]);
  expect(await page.locator(".sampled, .inside").count()).toBe(0);
});

test("the busy graph holds the sampler's frames, and the wall graph only the tree", async () => {
  const page = await open(SIGNING);
  expect(await widths(page)).toMatchObject({ login: 40, sign: 30, pbkdf2Sync: 27, parse: 55, "(top": 5 });
  await texts(page, ".frame:not(.untimed, .foreign)").toEqual(["all ~1.00 s", "login 400 ms", "sign 300 ms (2x)"]);
  await texts(page, ".frame.untimed").toEqual(["(top level) ~50.0 ms"]);
  const colours = await page
    .locator(".frame")
    .evaluateAll((all) => all.map((each) => getComputedStyle(each).background));
  expect(new Set(colours).size).toBe(4);
  await frame(page, "pbkdf2Sync").click();
  expect(await frame(page, "pbkdf2Sync").getAttribute("title")).toBe("pbkdf2Sync\nnode, ~270 ms");
  await texts(page, ".pointed").toEqual([
    "pbkdf2Sync node · seen by the sampler · busy ~270 ms · self ~270 ms · node:core:1",
  ]);
  await choose(page, "wall");
  expect(await widths(page)).toEqual({ all: 100, login: 100, sign: 100 });
});

test("a timed function keeps its own figures beside the sampler's frames", async () => {
  const page = await open(SIGNING);
  await frame(page, "sign").hover();
  await texts(page, ".pointed").toEqual([expect.stringMatching(/^sign 20 calls .* self 300 ms/)]);
});

test("a click on a package or an untimed function finds it in the graph", async () => {
  const page = await open(SIGNING);
  await choose(page, "wall");
  await page.locator(".costs .sampled button", { hasText: /^node/ }).click();
  await texts(page, ".frame.match .name").toEqual(["pbkdf2Sync"]);
  await page.locator(".costs .sampled button", { hasText: "hydrate" }).click();
  await texts(page, ".frame.match .name").toEqual(["hydrate"]);
});

test("an open row shows what is inside its self time", async () => {
  const page = await open(SIGNING);
  await texts(page, ".inside p").toEqual(["only its own code"]);
  await page.locator(".row", { hasText: "sign" }).click();
  await texts(page, ".inside .bars > *").toEqual(["pbkdf2Sync node90%"]);
});

test.each([null, 900])(
  "a function that has stood down shows no count by caller, also where %s is stored",
  async (calls) => {
    const hot = { totalMs: 40, sampled: true, stoodDown: true, calls, errors: calls && 3 } as const;
    const tree = treeOf({ a: { calls: 10, totalMs: 50, selfBusyMs: 10 }, "a > f": hot, f: hot });
    const page = await open({ format: 1, functions: [rowOf({ calls: 1000, totalMs: 80 })], tree });
    await texts(page, ".frame").toEqual(expect.arrayContaining(["f ~40.0 ms"]));
    await frame(page, "f").last().hover();
    await texts(page, ".pointed").toEqual([expect.stringMatching(/^f seen by the sampler · total ~40.0 ms/)]);
    await texts(page, ".detail .links button").toEqual(["a-~40.0 ms"]);
    await texts(page, ".relatives > .caption").toEqual([expect.stringContaining("no count by caller")]);
  },
);

test.each([[undefined], [[]]])("draws a program of top-level code alone, with the tree %j", async (tree) => {
  const profile = profileOf({ "(top level)": 250, "(top level) > a:x": 750 });
  const page = await open({ format: 1, functions: [], run: SIGNING.run, tree, profile });
  expect(await widths(page)).toEqual({ all: 100, "(top": 100, x: 75 });
  await texts(page, ".switch button").toEqual(["busy"]);
  await frame(page, "x").click();
  expect(await widths(page)).toHaveProperty("x", 100);
});

test("shows, filters and sorts by a row's source", async () => {
  const functions = [
    rowOf({ name: "late", totalMs: 9, file: "dist/a.js", source: { file: "src/z.ts", line: 7 } }),
    rowOf({ name: "early", file: "dist/b.js", source: { file: "src/a.ts", line: 9 } }),
  ];
  const page = await open({ format: 1, functions });
  await page.getByRole("button", { name: "where" }).click();
  await texts(page, ".where").toEqual(["src/a.ts:9", "src/z.ts:7"]);
  await page.getByLabel("Filter").fill("z.ts:7");
  expect(await names(page)).toEqual(["late"]);
});

test("the names of packages, functions and files stay text", async () => {
  const all = [...HOSTILE, "__proto__"];
  const callees = all.map((name, at) => frameOf({ parent: 0, name, file: name, package: name, selfMs: 100 - at }));
  const page = await open({ format: 1, functions: [rowOf({})], profile: [frameOf({}), ...callees] });
  await texts(page, ".inside .name").toContain(HOSTILE[0]);
  await page.locator(".costs .sampled button").first().click();
  await page.locator(".frame.match").click();
  await texts(page, ".pointed .name").toEqual([HOSTILE[0]]);
  expect(await page.locator("img, b, i, a").count()).toBe(0);
});

test.each(["light", "dark"])("can be read in the %s scheme, on a phone", async (colorScheme) => {
  const long = frameOf({ name: "n".repeat(200), package: `@scope/${"p".repeat(200)}`, selfMs: 200 });
  const snapshot = { ...SIGNING, profile: [...SIGNING.profile, long, { ...long, parent: 1 }] };
  const page = await open(snapshot, { colorScheme, viewport: { width: 390, height: 800 } });
  expect(await leastContrast(page)).toBeGreaterThan(4.5);
  expect(await page.evaluate("document.documentElement.scrollWidth")).toBe(390);
});
