// What the output word `io` costs a service with an ORM, beside OpenTelemetry's instrumentation of the same. It needs
// Debian's PostgreSQL.
import assert from "node:assert/strict";
import path from "node:path";
import { installOrders, secondsInTurns, startOrders } from "./support/orders-service.mjs";
import { median, printTable, verdict } from "./support/results.mjs";
import { CHECKOUT } from "./support/scratch.mjs";
import { startPostgres } from "./support/servers.mjs";

const ROUNDS = Number(process.env.ROUNDS ?? 15);
const MOST_PERCENT = 3;
const MOST_OF_OTEL = 1 / 3;

const TIMED_RUN = [path.join(CHECKOUT, "dist/cli.js"), "run"];
/** `proof` is in the standard error of a service that has done its recording. */
const WAYS = {
  untimed: { args: [], proof: /^/ },
  control: { args: [], proof: /^/ },
  io: { args: ["--require", path.join(CHECKOUT, "dist/index.cjs")], words: "io", proof: /^COMMIT .* sql$/m },
  otel: { args: ["--require", "./tracing.cjs"], proof: /(?=.*"http root")(?=.*"express")(?=.*"pg")/ },
  runWithout: { args: [...TIMED_RUN, "--no-io"], proof: /^listOrders /m },
  run: { args: TIMED_RUN, proof: /^GET \/orders /m },
};

const root = installOrders();
const postgres = await startPostgres();

/** For each way, the seconds that the same requests took. */
async function round() {
  const services = [];
  try {
    for (const { args, words } of Object.values(WAYS))
      services.push(await startOrders(root, postgres.url, args, words));
    const seconds = await secondsInTurns(services);
    for (const [at, { proof }] of Object.values(WAYS).entries()) assert.match(await services[at].stop(), proof);
    return Object.fromEntries(Object.keys(WAYS).map((way, at) => [way, seconds[at]]));
  } finally {
    for (const service of services) await service.stop();
  }
}

try {
  const rounds = [];
  while (rounds.length < ROUNDS) rounds.push(await round());
  const lost = (way, against) => rounds.map((seconds) => 100 * (1 - seconds[against] / seconds[way]));
  const figures = (all) => [median(all), Math.min(...all), Math.max(...all)].map((each) => `${each.toFixed(1)}%`);
  const otel = lost("otel", "untimed");
  const most = Math.min(MOST_PERCENT, median(otel) * MOST_OF_OTEL);
  const ours = (title, all) => [title, ...figures(all), `${most.toFixed(1)}% ${verdict(median(all), most)}`];
  printTable(`Requests a second that are lost, in ${ROUNDS} rounds of new processes`, [
    ["", "median", "lowest", "highest", "target"],
    ours("TIMED=io, against untimed", lost("io", "untimed")),
    ours("timed run, against --no-io", lost("run", "runWithout")),
    ["OpenTelemetry, against untimed", ...figures(otel), ""],
    ["the noise: untimed, against untimed", ...figures(lost("control", "untimed")), ""],
  ]);
} finally {
  await postgres.stop();
}
