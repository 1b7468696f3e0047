// Requests that a program answers and sends, on every Node.
import { expect, test } from "vitest";
import type { Files } from "../cli/build-suite.ts";
import type { Runner } from "../cli/run-suite.ts";
import { ioPaths, ioRows } from "./support.ts";

const APP = `import { once } from "node:events";
import fs from "node:fs";
import http from "node:http";
import http2 from "node:http2";
import https from "node:https";
import { setTimeout as sleep } from "node:timers/promises";

let listeners = 0;
function stored() {}
async function answer(request, response) {
  if (request.url === "/drop") return request.socket.destroy();
  if (request.method === "POST") return request.resume().on("end", function ended() { response.end(stored()); });
  response.statusCode = Number(request.url.match(/\\d{3}/)?.[0] ?? 200);
  response.write("first");
  if (request.url === "/endless") return;
  if (request.url === "/cut") return sleep(20).then(() => request.socket.destroy());
  // Node warns of an eleventh listener.
  if (request.url === "/secure") while (listeners++ < 10) response.on("close", Boolean);
  await sleep(request.url === "/slow" ? 200 : 1);
  response.end("last");
}
async function listen(server) {
  await once(server.listen(0, "127.0.0.1"), "listening");
  return server.address().port;
}
const tls = { key: fs.readFileSync("key.pem"), cert: fs.readFileSync("cert.pem") };
const servers = [http.createServer(answer), https.createServer(tls, answer), http2.createServer(answer)];
const [plain, secure, second] = await Promise.all(servers.map(listen));
const url = "http://127.0.0.1:" + plain;

const agent = new http.Agent({ keepAlive: true, maxSockets: 1 });
const read = (request) => once(request, "response").then(([response]) => response.toArray()).then((all) => all.join(""), String);
function queuedFirst() { return read(http.get(url + "/slow", { agent, auth: "ann:hunter2" })); }
function queuedSecond() { return read(http.get(url + "/status/503?key=hunter2", { agent })); }
function encrypted() { return read(https.get("https://127.0.0.1:" + secure + "/secure", { rejectUnauthorized: false })); }
async function fetchedFirst() { return (await fetch(url + "/status/404")).text(); }
async function fetchedSecond() { return (await fetch(url + "/status/500?key=hunter2")).text(); }
async function posted() {
  const request = http.request(url + "/items", { method: "POST" });
  request.write("a");
  await sleep(50);
  return await read(request.end("b"));
}
async function dropped() { return [await read(http.get(url + "/drop")), await fetch(url + "/drop").catch(String)]; }

const seen = [await Promise.all([queuedFirst(), queuedSecond()]), await encrypted(), await posted(), await dropped()];
for (let turn = 0; turn < 2; turn++) seen.push(await fetchedFirst(), await fetchedSecond());
seen.push(await read(http.get(url + "/cut")));
for await (const _ of (await once(http.get(url + "/endless"), "response"))[0]) break;
for await (const _ of (await fetch(url + "/endless")).body) break;
try { http.get(url, { headers: { "bad name": 1 } }); } catch (error) { seen.push(error.stack); }
const session = http2.connect("http://127.0.0.1:" + second);
for (const path of ["/two/502", "/two/200"]) seen.push((await session.request({ ":path": path }).toArray()).join(""));
console.log(JSON.stringify(seen));
await sleep(50);
process.exit();`;

export function httpTests(newRunner: (files: Files) => Runner) {
  test("requests and calls have rows, each under its own caller, and the program notices nothing", () => {
    const runner = newRunner({ "main.mjs": APP });
    const { project } = runner;
    const newKey =
      "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=test -keyout key.pem -out cert.pem";
    expect(project.exec("openssl", newKey.split(" "))).toMatchObject({ status: 0 });
    const without = runner.measure(["--no-io", "main.mjs"]);
    expect(project.rows("out.json").filter((row) => row.kind)).toEqual([]);
    expect(runner.measure(["main.mjs"])).toMatchObject({ status: 0, stdout: without.stdout, stderr: "" });

    const snapshot = JSON.parse(project.read("out.json"));
    expect(project.read("out.json")).not.toContain("hunter2");
    expect(snapshot.unfinished).toEqual([]);
    expect(ioRows(snapshot, "request")).toEqual({
      "GET /slow": [1, 0],
      "GET /status/*": [5, 3],
      "GET /secure": [1, 0],
      "POST /items": [1, 0],
      "GET /drop": [2, 2],
      "GET /cut": [1, 0],
      "GET /endless": [2, 0],
      "GET /two/*": [2, 1],
    });
    expect(ioRows(snapshot, "http")).toMatchObject({
      "GET 127.0.0.1/status/*": [5, 3],
      "GET 127.0.0.1/drop": [2, 2],
      "GET 127.0.0.1/cut": [1, 1],
      "GET 127.0.0.1/endless": [2, 0],
    });
    expect(ioPaths(snapshot)).toMatchObject({
      "queuedFirst > GET 127.0.0.1/slow": 1,
      "queuedSecond > GET 127.0.0.1/status/*": 1,
      "encrypted > GET 127.0.0.1/secure": 1,
      "fetchedFirst > GET 127.0.0.1/status/*": 2,
      "fetchedSecond > GET 127.0.0.1/status/*": 2,
      "posted > POST 127.0.0.1/items": 1,
    });
    // Each lasts until the end of the body.
    for (const row of snapshot.functions.filter(({ name }) => name.endsWith("/slow")))
      expect(row.minMs).toBeGreaterThan(190);
    const { tree } = snapshot;
    const rootOf = (node) => (node.parent === null ? node : rootOf(tree[node.parent]));
    const rootsOf = (name) => tree.filter((node) => node.name === name).map((node) => rootOf(node).name);
    expect(rootsOf("answer").sort()).toEqual(Object.keys(ioRows(snapshot, "request")).sort());
    expect(rootsOf("stored")).toEqual(["POST /items"]);
  });
}
