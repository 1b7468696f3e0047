// Routes, statements and calls on the page.
import { expect, test } from "vitest";
import { HOSTILE, runOnClock } from "../test/cli/programs.ts";
import { open, texts } from "./support/report-page.ts";

const APP = `import http from "node:http";
/** @timed */
async function relay(response) {
  await (await fetch(url + "/rates/7")).text();
  response.end();
}
const server = http.createServer((request, response) => request.url === "/price" ? relay(response) : response.end(spend(5)));
await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
const url = "http://127.0.0.1:" + server.address().port;
await fetch(url + "/price");
server.close().closeAllConnections();`;

const RATES = expect.stringMatching(/^GET 127.0.0.1:\d+\/rates\/\*$/);

function recorded() {
  return JSON.parse(runOnClock(APP, "io,tree").project.read("timings.json"));
}

test("routes and calls have their own tables, and a line and the tree lead to the call", async () => {
  const page = await open(recorded());
  await texts(page, ".rows h2").toEqual(["Routes", "Statements and calls", "Functions"]);
  await texts(page, ".routes .row .name").toEqual(expect.arrayContaining(["GET /price", "GET /rates/*"]));
  await texts(page, ".functions .row .name").toEqual(["relay"]);
  await texts(page, ".outgoing .row .name").toHaveLength(2);

  await page.click(".functions .lines button");
  await texts(page, ".outgoing .row .name").toEqual([RATES]);
  await texts(page, ".outgoing .relatives button .name").toEqual(["relay"]);

  await page.locator(".routes .row", { hasText: "GET /price" }).click();
  await texts(page, ".routes .relatives button .name").toEqual(["relay"]);
  await texts(page, ".functions .relatives button .name").toEqual(["GET /price", RATES]);
});

test("an open statement is shown whole, and as text", async () => {
  const snapshot = recorded();
  const name = `select ${"a, ".repeat(100)}"${HOSTILE[0]}" from t`;
  Object.assign(
    snapshot.functions.find(({ kind }) => kind === "http"),
    { kind: "sql", name },
  );
  const page = await open(snapshot);
  await page.locator(".outgoing .row", { hasText: "select ... from t" }).click();
  await texts(page, ".outgoing h3").toEqual([name]);
});
