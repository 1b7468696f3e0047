import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { sendLoad } from "../bench/support/orders-load.mjs";
import { startPostgres } from "../bench/support/servers.mjs";
import type { Snapshot } from "../runtime/model/types.ts";
import { CLI, Runner } from "../test/cli/run-suite.ts";
import { ioPaths, ioRows } from "../test/io/support.ts";
import { installProject } from "./support/install.ts";

const SCREEN = { lines: 40, columns: 100 };
/** The samples are collected every 10 s, and a service's profile is the sum of many collections. */
const PAST_A_COLLECTION_SECONDS = 12;

let runner: Runner;
let postgres: Awaited<ReturnType<typeof startPostgres>> | undefined;

class OrdersRunner extends Runner {
  override get env() {
    return { ...super.env, DATABASE_URL: postgres?.url, PORT: "0", COLUMNS: String(SCREEN.columns) };
  }
}

beforeAll(async () => {
  runner = new OrdersRunner(installProject("orders"));
  postgres = await startPostgres();
});
afterAll(() => postgres?.stop());

/** `interrupt` does what Ctrl-C does, and gives the standard error. */
async function serveTimed(options: string[]) {
  const { pid, output, ended } = await runner.startNode([CLI, "run", ...options, "src/server.js"]);
  const url = output.stdout.trim().split(" ").at(-1);
  async function interrupt() {
    // A handler responds before its call ends. Express answers this by itself, and only after those calls have ended.
    expect((await fetch(`${url}/no-route`)).status).toBe(404);
    process.kill(-pid, "SIGINT");
    const { signal, stderr } = await ended();
    expect(signal, stderr).toBe("SIGINT");
    return stderr;
  }
  return { url, interrupt };
}

test("the service answers rightly, and on Ctrl-C one screen says first that the work was the ORM's", async () => {
  const { url, interrupt } = await serveTimed([]);
  const body = JSON.stringify({ customerId: 2, items: [{ productId: 4, quantity: 3 }] });
  const created = await fetch(`${url}/orders`, {
    method: "POST",
    headers: { "content-type": "application/json" },
    body,
  });
  const { id } = await created.json();
  const order = { id, customer: "Customer 2", items: [{ name: "Product 4", cents: 400, quantity: 3 }], cents: 1200 };
  expect(await (await fetch(`${url}/orders/${id}`)).json()).toEqual(order);
  expect((await (await fetch(`${url}/orders`)).json())[0]).toEqual(order);
  expect((await fetch(`${url}/orders/0`)).status).toBe(404);
  await sendLoad(url, { requests: 400 });

  const report = (await interrupt()).trim();
  const lines = report.split("\n");
  expect(lines[0]).toMatch(/^[\d.]+ m?s run: .+ in timed functions, .+ in other code, .+ idle$/);
  expect(lines[1]).toMatch(/^Work by package: .*\bsequelize \d+%/);
  expect(report).toMatch(/^listOrders +201 /m);
  expect(lines.length, report).toBeLessThanOrEqual(SCREEN.lines);
  expect(Math.max(...lines.map((line) => line.length)), report).toBeLessThanOrEqual(SCREEN.columns);
});

test("with one query a row planted, the default report names that line, its count and its statement", async () => {
  const { project } = runner;
  const orders = project.read("src/orders.js");
  const planted = "for (const order of orders) order.customer = await order.getCustomer();";
  project.write({ "src/orders.js": orders.replace("  response.json(orders.map", `  ${planted}\n$&`) });
  onTestFinished(() => void project.write({ "src/orders.js": orders }));
  const { url, interrupt } = await serveTimed([]);
  await sendLoad(url, { requests: 200 });

  const report = (await interrupt()).trim();
  const prose = report.replace(/\s+/g, " ");
  expect(prose).toContain("Each call of listOrders waits 20 times at src/orders.js:14, for order.getCustomer");
  expect(prose).toMatch(/, and runs one statement 20 times: SELECT [^.]* FROM "customers"/);
  expect(report).toMatch(/^SELECT ... FROM "custom.* 2000 .* src\/orders.js:14$/m);
  expect(report.split("\n").length, report).toBeLessThanOrEqual(SCREEN.lines);
});

test("beside OpenTelemetry's instrumentation, both see every request and statement", async () => {
  async function serveTraced(options: string[]) {
    const command = [CLI, "run", "--out", "out.json", ...options, "--", "node", "-r", "./tracing.cjs", "src/server.js"];
    const { pid, output, ended } = await runner.startNode(command);
    await sendLoad(output.stdout.trim().split(" ").at(-1), { requests: 40 });
    process.kill(-pid, "SIGINT");
    return JSON.parse(/^spans: (.*)/m.exec((await ended()).stderr)?.[1] ?? "");
  }
  const alone = await serveTraced(["--no-io"]);
  const spans = await serveTraced([]);
  // How many connections are opened, each with a statement of its own, depends on timing.
  expect({ ...spans, pg: spans.pg >= 70 }).toEqual({ ...alone, pg: true });
  const snapshot = JSON.parse(runner.project.read("out.json"));
  const statements = Object.values(ioRows(snapshot, "sql")).reduce((sum, [calls]) => sum + calls, 0);
  expect(statements).toBe(spans.pg + spans["pg root"]);
  expect(ioPaths(snapshot)).toMatchObject({
    "GET /orders": 20,
    "GET /orders/*": 10,
    "POST /orders > createOrder > COMMIT": 10,
  });
});

test("the snapshot counts every request, and its profile gives the run's work, far more of it to the ORM", async () => {
  const { url, interrupt } = await serveTimed(["--out", "out.json"]);
  const { counts } = await sendLoad(url, { seconds: PAST_A_COLLECTION_SECONDS });
  expect(await interrupt()).toBe("timed: wrote out.json\n");

  const { listOrders, showOrder, createOrder, present } = runner.calls();
  expect({ listOrders, showOrder, createOrder }).toEqual(counts);
  expect(present).toBe(20 * listOrders + showOrder);

  const { run, profile }: Required<Snapshot> = JSON.parse(runner.project.read("out.json"));
  const msOf = (frames: typeof profile) => frames.reduce((sum, { selfMs }) => sum + selfMs, 0);
  const workOf = (name: string | null) => msOf(profile.filter((frame) => frame.package === name));
  expect(workOf(null)).toBeGreaterThan(0);
  expect(workOf("sequelize")).toBeGreaterThan(5 * workOf(null));
  // Both are times on the wall clock, so a busy machine does not move this.
  const covered = msOf(profile) / (run.wallMs - run.idleMs);
  expect(covered).toBeGreaterThan(0.8);
  expect(covered).toBeLessThan(1.2);
});
