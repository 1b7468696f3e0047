// Opens HTML reports of the packed package from a file, in real Chromium with no network.
import { pathToFileURL } from "node:url";
import { afterAll, afterEach, beforeAll, expect } from "vitest";
import type { Project } from "../../test/support/project.ts";
import { launchChromium } from "./chromium.ts";
import { installProject } from "./install.ts";

export const WAIT = { timeout: 30_000 };
let project: Project;
let browser: Awaited<ReturnType<typeof launchChromium>>;
const problems: string[] = [];

beforeAll(async () => {
  project = installProject("report");
  browser = await launchChromium(project);
});
afterAll(() => browser?.close());
afterEach(async () => {
  for (const context of browser.contexts()) await context.close();
  expect(problems.splice(0)).toEqual([]);
});

/** Opens the report of a snapshot file, or of a snapshot. An error, a dialog or a request fails the test. */
export async function open(snapshot: string | object, options = {}, args: string[] = []) {
  if (typeof snapshot === "object") project.write({ "timings.json": snapshot });
  const file = typeof snapshot === "object" ? "timings.json" : snapshot;
  expect(project.timed(["report", file, "--out", "report.html", ...args])).toMatchObject({ status: 0, stderr: "" });
  const url = pathToFileURL(project.path("report.html")).href;
  const page = await browser.newPage({ offline: true, ...options });
  page.on("pageerror", (error) => problems.push(String(error)));
  page.on("console", (message) => problems.push(message.text()));
  page.on("dialog", (dialog) => problems.push(`dialog: ${dialog.message()}`) && dialog.dismiss());
  page.on("request", (request) => request.url() === url || problems.push(request.url()));
  await page.goto(url);
  return page;
}

export const names = (page) => page.locator(".row .name:not(.by)").allTextContents();
export const texts = (page, selector: string) => expect.poll(() => page.locator(selector).allTextContents(), WAIT);
