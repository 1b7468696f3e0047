// Records runs of the program and of the service, while a neighbour for each core keeps the machine busy.
import assert from "node:assert/strict";
import { fork, spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import http from "node:http";
import os from "node:os";
import path from "node:path";
import { text } from "node:stream/consumers";
import { transform } from "ts-timed/transform";
import { installOrders } from "../orders-service.mjs";
import { CHECKOUT, scratch } from "../scratch.mjs";
import { startPostgres } from "../servers.mjs";

const CLIENTS = 3;
const REQUESTS = 160;
const PATHS = ["/user", "/catalog", "/sales", "/rates"];

const sourceOf = (name) => fs.readFileSync(path.join(import.meta.dirname, name), "utf8");

/** Gives the function that makes one run, with tags. */
function prepareProgram() {
  const { write, node } = scratch("compare-program");
  write("program.mjs", transform(sourceOf("program.mjs"), "program.mjs").code);
  return (factors, file) => node(["program.mjs"], { FACTORS: factors, TIMED: `json:${file}` });
}

async function sendLoad(url) {
  const agent = new http.Agent({ keepAlive: true });
  let sent = 0;
  async function client() {
    while (sent < REQUESTS) {
      const [response] = await once(http.get(url + PATHS[sent++ % PATHS.length], { agent }), "response");
      assert.equal(response.statusCode, 200, await text(response));
    }
  }
  await Promise.all(Array.from({ length: CLIENTS }, client)).finally(() => agent.destroy());
}

/** Gives the function that makes one run, under `timed run`. It borrows the orders service's packages. */
function prepareService(databaseUrl) {
  const cwd = installOrders();
  fs.writeFileSync(path.join(cwd, "service.mjs"), sourceOf("service.mjs"));
  return async (factors, file) => {
    const args = [path.join(CHECKOUT, "dist/cli.js"), "run", "--out", file, "service.mjs"];
    const env = { ...process.env, FACTORS: factors, DATABASE_URL: databaseUrl, NODE_EXTRA_CA_CERTS: undefined };
    const child = spawn(process.execPath, args, { cwd, env });
    const [stderr, closed] = [text(child.stderr), once(child, "close")];
    try {
      const url = await Promise.race([once(child.stdout, "data"), closed.then(() => undefined)]);
      if (url) await sendLoad(String(url).trim());
    } finally {
      child.stdin.end();
    }
    const [status] = await closed;
    assert.equal(status, 0, await stderr);
  };
}

/** Makes the runs in order. Each has a `workload`, the `factors` of its functions, and the `file` for its snapshot. */
export async function record(runs) {
  const postgres = await startPostgres();
  const neighbours = [];
  try {
    const workloads = { program: prepareProgram(), service: prepareService(postgres.url) };
    neighbours.push(...os.cpus().map(() => fork(path.join(import.meta.dirname, "neighbour.mjs"))));
    for (const { workload, factors, file } of runs) await workloads[workload](JSON.stringify(factors), file);
  } finally {
    for (const neighbour of neighbours) neighbour.kill();
    await postgres.stop();
  }
}
