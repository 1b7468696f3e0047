// The lines in an open row of the HTML report.
import { expect, test } from "vitest";
import { HOSTILE, rowOf, runOnClock } from "../test/cli/programs.ts";
import { open, texts } from "./support/report-page.ts";

const APP = `const wait = (ms) => new Promise((resolve) => setImmediate(() => resolve(spend(ms))));
/** @timed lines */
async function list() {
  spend(40, "</script><img src=x onerror=alert(1)>", Math.PI <Math.E> Math.LN10);
  for (let row = 0; row < 12; row++)
    await wait(5);
}
await list();`;

const cells = (page, line: number) => texts(page, `.lines > :nth-child(${line + 1}) > span`);

test("an open row has its lines, with their source as text", async () => {
  const { project } = runOnClock(APP);
  const page = await open(project.write({ "main.mjs": APP }).path("timings.json"));
  await cells(page, 0).toEqual(["line", "source", "hits/call", "run", "pauses/call", "paused", "share", ""]);
  await cells(page, 1).toEqual([
    "4",
    'spend(40, "...", Math.PI <Math.E> Math.LN10);',
    "1",
    "40.0 ms",
    "",
    "",
    "40%",
    "",
  ]);
  await cells(page, 3).toEqual(["6", "  await wait(5);", "12", "0 ns", "12", "60.0 ms", "60%", ""]);
  await texts(page, ".notes li").toEqual([
    "Each call of list waits 12 times at main.mjs:6, for wait (60% of its time)",
  ]);
  const widths = await page.locator(".lines .bar").evaluateAll((bars) => bars.map((bar) => bar.offsetWidth));
  expect(widths[1] / widths[0]).toBeCloseTo(1.5, 1);
});

test("on a phone, each source line can be read whole, with its figures under it", async () => {
  const { project } = runOnClock(APP);
  const file = project.write({ "main.mjs": APP }).path("timings.json");
  const page = await open(file, { viewport: { width: 390, height: 800 } });
  const cut = await page
    .locator(".lines, .lines > * > span")
    .evaluateAll((all) => all.filter((each) => each.scrollWidth > each.clientWidth).map((each) => each.textContent));
  expect(cut).toEqual([]);
  expect((await page.locator(".lines .name").first().boundingBox()).width).toBeGreaterThan(250);
});

test("without the source, it has the recorded text, and says so", async () => {
  const lines = HOSTILE.map((text, index) => ({ line: index + 2, text, pauses: 1, pausedMs: 1 }));
  const page = await open({ format: 1, functions: [rowOf({ totalMs: 10, selfMs: null, lines })] });
  await cells(page, 1).toEqual(["2", HOSTILE[0], "1", "1.00 ms", "10%", ""]);
  await texts(page, ".listing > p").toEqual([
    "Times and shares are of 1 call, 10.0 ms.",
    expect.stringContaining("source is missing"),
  ]);
});
