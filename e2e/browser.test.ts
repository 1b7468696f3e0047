import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { callsOf, type Project } from "../test/support/project.ts";
import { launchChromium } from "./support/chromium.ts";
import { installProject } from "./support/install.ts";
import { serve } from "./support/serve.ts";

let project: Project;
let browser: Awaited<ReturnType<typeof launchChromium>>;
beforeAll(async () => {
  project = installProject("browser");
  browser = await launchChromium(project);
});
afterAll(() => browser?.close());

const VITE = "node_modules/vite/bin/vite.js";

/** Gives all the scripts of the bundle, as one text. */
function build(outDir: string, args: string[] = [], env = {}) {
  expect(project.node([VITE, "build", "--outDir", outDir, ...args], { env })).toMatchObject({ status: 0, stderr: "" });
  return project
    .list(`${outDir}/assets`)
    .map((file) => project.read(`${outDir}/assets/${file}`))
    .join("\n");
}

async function useApp(...args: string[]) {
  const server = await serve(project, [VITE, ...args, "--host", "127.0.0.1", "--port", "0"]);
  const page = await browser.newPage();
  onTestFinished(() => page.close());
  const seen = { loads: 0, errors: [] as unknown[], console: [] as string[] };
  page.on("load", () => seen.loads++);
  page.on("pageerror", (error: unknown) => seen.errors.push(error));
  page.on("console", (message: { text(): string }) => seen.console.push(message.text()));
  await page.goto(server.url);
  await page.getByText("Primes: none yet").click();
  await page.getByText("Primes: 168 and 25").waitFor();

  const { functions } = await page.evaluate("tsTimed.snapshot()");
  expect(callsOf(functions)).toEqual({ App: 2, countPrimes: 1, askWorker: 1 });
  expect(callsOf((await page.workers()[0].evaluate("tsTimed.snapshot()")).functions)).toEqual({
    inWorker: 1,
    countPrimes: 1,
  });
  await page.evaluate("tsTimed.report()");
  await expect.poll(() => seen.console.join("\n")).toMatch(/^countPrimes +1 +0 .* src\/primes\.ts:2$/m);
  expect(seen.console.join("\n")).toContain("askWorker took ");
  return { page, seen, server };
}

test("a built app gives its table in the console, and so does its worker", async () => {
  const bundle = build("dist");
  expect(bundle).not.toContain("this text is shaken out");
  expect(bundle).not.toContain("neverUsed");
  expect(bundle).not.toMatch(/getBuiltinModule|["'`]node:|worker_threads|browser-external/);
  const { seen } = await useApp("preview");
  expect(seen.errors).toEqual([]);
});

test("with the plugin off, the bundle is the one that there is with no plugin", () => {
  const config = project.read("vite.config.js");
  project.write({
    "off.config.js": config.replace("timed()", "timed({ enabled: false })"),
    "none.config.js": config.replace("timed()", ""),
  });
  const none = build("none", ["--config", "none.config.js"]);
  expect(none).toContain("Primes: ");
  expect(build("off", ["--config", "off.config.js"]) === none).toBe(true);
  expect(build("by-env", [], { TIMED_BUILD: "off" }) === none).toBe(true);
});

test("the runtime goes when every tagged function is shaken out", () => {
  project.write({
    "shaken/index.html": '<script type="module" src="./main.js"></script>',
    "shaken/main.js": '/** @timed */\nfunction unused() {}\ndocument.title = "kept";',
  });
  project.node([VITE, "build", "shaken", "--config", "vite.config.js"]);
  const bundle = project.read(`shaken/dist/assets/${project.list("shaken/dist/assets")[0]}`);
  expect(bundle).toContain("kept");
  expect(bundle).not.toMatch(/timed/i);
});

test("the dev server loads the page once, keeps state through a hot update, and shows a bad tag", async () => {
  const { page, seen, server } = await useApp("dev");
  const app = project.read("src/App.tsx");
  onTestFinished(() => void project.write({ "src/App.tsx": app }));
  project.write({ "src/App.tsx": app.replace("Primes:", "Found:") });
  await page.getByText("Found: 168 and 25").waitFor();
  expect(seen).toMatchObject({ loads: 1, errors: [] });
  expect(server.output()).not.toContain("optimized");

  project.write({ "src/App.tsx": app.replace("@timed", "@timed evry=2") });
  await page.getByText(/App\.tsx:5:12: .*did you mean/).waitFor();
});
