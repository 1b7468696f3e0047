import { once } from "node:events";
import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { WAIT } from "../../test/cli/run-suite.ts";
import { CHECKOUT, Project } from "../../test/support/project.ts";

function buildExample(name: string) {
  const project = new Project({ "package.json": { type: "module" } });
  fs.cpSync(path.join(CHECKOUT, "examples", name), project.root, {
    recursive: true,
    filter: (from) => !from.endsWith("dist"),
  });
  expect(project.exec("node_modules/.bin/tspc", ["--skipLibCheck"])).toMatchObject({ status: 0, stdout: "" });
  return project;
}

test("summarise reads the file that it is given", () => {
  const project = buildExample("summarise").write({ "my notes.txt": "Tea 3, tea 4.5\r\nversion 1.2.3" });
  const { stdout, stderr } = project.node(["dist/main.js", "my notes.txt"], { env: { INIT_CWD: project.root } });
  expect(stdout).toContain("2 lines, 3 different words, 2 numbers (the largest is 4.5)");
  expect(stderr).toMatch(/^parseNumber +3 +1 .* summary.ts:5$/m);
  expect(project.node(["dist/main.js", "gone"])).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/^load +1 +1 /m),
  });
});

test("sweep picks a fit that scores well", () => {
  const project = buildExample("sweep").write({ "clock.cjs": "let time = 0; performance.now = () => time++;" });
  const { stdout, stderr } = project.node(["--require", "./clock.cjs", "dist/main.js"]);
  expect(stdout.match(/^size .* score .* ms$/gm)).toHaveLength(16);
  expect(stdout).toMatch(/best trade-off: size \d+, degree [59], score 0.9[45]/);
  expect(stderr.match(/^fitPolynomial \[\d+\] +20 /gm)).toHaveLength(4);
});

test("server logs before and after each handler, and raises an alert", async () => {
  const project = buildExample("server").write({
    "clock.cjs": `const crypto = require("node:crypto"), { scrypt } = crypto; let time = 0;
      performance.now = () => time;
      crypto.scrypt = (...args) => { time += 10; scrypt(...args); };`,
  });
  const server = project.spawn(process.execPath, ["--require", "./clock.cjs", "dist/main.js"], { PORT: "0" });
  let output = "";
  for (const stream of [server.stdout, server.stderr]) stream.on("data", (data) => (output += data));
  try {
    await once(server.stdout, "data");
    const get = (route: string) => fetch(/http\S+/.exec(output) + route).then((response) => response.text());
    expect(await get("/price?item=tea")).toBe("3");
    expect(await get("/price?item=soup")).toBe("no such item");
    expect(await get("/hash?text=x")).toHaveLength(64);
    await expect.poll(() => project.read("calls.log"), WAIT).toContain("after hash");
    // The watchdog catches SIGHUP, which is the lowest bit.
    await expect
      .poll(() => fs.readFileSync(`/proc/${server.pid}/status`, "utf8"), WAIT)
      .toMatch(/SigCgt:\s*\w*[13579bdf]\n/);
  } finally {
    server.kill("SIGINT");
  }
  expect(await once(server, "close")).toEqual([null, "SIGINT"]);
  expect(project.read("calls.log").replace(/ [\d.]+ ms/g, "")).toBe(
    "before price #1\nafter price #1 ok\nbefore price #2\nafter price #2 failed\nbefore hash #1\nafter hash #1 ok\n",
  );
  expect(output.match(/ALERT.*/g)).toEqual(["ALERT: hash took 100 ms"]);
  expect(output).toMatch(/^price +2 +1 /m);
});

test("shop's tree shows its one query a row", () => {
  const project = buildExample("shop");
  const { stdout, stderr } = project.node(["dist/main.js"], { env: { TIMED: "table,tree" } });
  expect(stdout).toBe("served 48 requests\n");
  expect(stderr).toMatch(/^getInvoice +8 +0 /m);
  expect(stderr).toMatch(/^getOrders +40 .*\n {2}findProduct +640 +16x /m);
});
