import { afterAll, beforeAll, expect, test } from "vitest";
import { callsOf, type Project } from "../test/support/project.ts";
import { launchChromium } from "./support/chromium.ts";
import { installProject } from "./support/install.ts";
import { withoutOptimizer } from "./support/no-optimizer.ts";
import { serve } from "./support/serve.ts";

withoutOptimizer();

let project: Project;
let browser: Awaited<ReturnType<typeof launchChromium>>;
beforeAll(async () => {
  project = installProject("next");
  browser = await launchChromium(project);
});
afterAll(() => browser?.close());

const NEXT = "node_modules/next/dist/bin/next";
const env = { NEXT_TELEMETRY_DISABLED: "1" };

test.each(["--turbopack", "--webpack"])("times server and client components and server actions: %s", async (flag) => {
  const build = project.node([NEXT, "build", flag], { env, timeout: 280_000 });
  expect(build.status, build.stdout + build.stderr).toBe(0);
  const server = await serve(project, [NEXT, "start", "--hostname", "127.0.0.1", "--port", "0"], env);
  const page = await browser.newPage();
  await page.goto(server.url);
  await page.locator("output", { hasText: "63" }).waitFor();

  expect(callsOf((await page.evaluate("tsTimed.snapshot()")).functions)).toEqual({ Doubler: 2 });
  const { functions } = await (await fetch(`${server.url}/timings`)).json();
  expect(callsOf(functions)).toEqual({ Page: 1, Doubler: 1, double: 1, addStart: 1 });
  await server.stop();
  expect(server.output()).toMatch(/^double +1 +0 .* app\/actions\.ts:4$/m);
});

test("Turbopack's cache follows TIMED_BUILD and the release", () => {
  // The builds above have checked the types.
  const cached = `export default {
    experimental: { turbopackFileSystemCacheForBuild: true }, typescript: { ignoreBuildErrors: true },`;
  project.write({ "next.config.mjs": project.read("next.config.mjs").replace("export default {", cached) });
  function builds(text: string, TIMED_BUILD?: string) {
    const build = project.node([NEXT, "build", "--turbopack"], { env: { ...env, TIMED_BUILD }, timeout: 280_000 });
    expect(build.status, build.stdout + build.stderr).toBe(0);
    return project.exec("grep", ["-rq", "--include=*.js", text, ".next/server"]).status === 0;
  }
  expect([builds("timedSite", "off"), builds("timedSite")]).toEqual([false, true]);

  // A release that emits other code: its rows name other files.
  const installed = "node_modules/ts-timed";
  for (const chunk of project.list(`${installed}/dist/chunks`).map((name) => `${installed}/dist/chunks/${name}`))
    project.write({ [chunk]: project.read(chunk).replace("settings.recordedName(fileName)", '"laterRelease"') });
  const manifest = JSON.parse(project.read(`${installed}/package.json`));
  project.write({ [`${installed}/package.json`]: { ...manifest, version: `${manifest.version}-next` } });
  expect(builds("laterRelease")).toBe(true);
});
