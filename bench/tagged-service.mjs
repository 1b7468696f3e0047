// The requests a second of a service with an ORM and PostgreSQL, whose tagged plain functions return promises. It needs
// Debian's PostgreSQL.
import fs from "node:fs";
import path from "node:path";
import { transform } from "ts-timed/transform";
import { sendLoad } from "./support/orders-load.mjs";
import { installOrders, startOrders } from "./support/orders-service.mjs";
import { median, pairedRatio, printTable, verdict } from "./support/results.mjs";
import { CHECKOUT } from "./support/scratch.mjs";
import { startPostgres } from "./support/servers.mjs";

/** Two processes of the same code differ by some percent, so each side is started anew several times. */
const LAUNCHES = Number(process.env.LAUNCHES ?? 4);
const ROUNDS = 20;
const REQUESTS = 200;
const WARM_UP_REQUESTS = 3000;
const LEAST_SHARE = 0.95;

const root = installOrders();
fs.symlinkSync(path.join(CHECKOUT, "node_modules/ts-timed"), path.join(root, "node_modules/ts-timed"), "junction");
const file = path.join(root, "src/orders.js");
const source = fs.readFileSync(path.join(import.meta.dirname, "support/plain-orders.mjs"), "utf8");
const codes = [source, transform(source, file).code];
const postgres = await startPostgres();

/** Both services run at once, and take their load in turns. Gives each one's rate in every round. */
async function launch() {
  const services = [];
  try {
    for (const code of codes) {
      fs.writeFileSync(file, code);
      services.push({ ...(await startOrders(root, postgres.url, [])), rates: [] });
    }
    for (const { url } of services) await sendLoad(url, { requests: WARM_UP_REQUESTS });
    for (let round = 0; round < ROUNDS; round++) {
      for (const { url, rates } of round % 2 ? services : services.toReversed()) {
        rates.push((await sendLoad(url, { requests: REQUESTS })).perSecond);
      }
    }
    const table = await services[1].stop();
    if (!/^store\.latest .* ms /m.test(table)) throw new Error(`The tagged service timed no query:\n${table}`);
    return services.map(({ rates }) => rates);
  } finally {
    for (const { stop } of services) await stop();
  }
}

try {
  const launches = [];
  while (launches.length < LAUNCHES) launches.push(await launch());
  const [untimed, tagged] = codes.map((_, side) => launches.flatMap((rates) => rates[side]));
  const share = pairedRatio(tagged, untimed);
  const each = launches.map(([base, rates]) => pairedRatio(rates, base).toFixed(2)).join(" ");
  printTable("A service with its plain functions tagged", [
    ["", "requests a second", "of the untimed", "by launch", "target"],
    ["untimed", median(untimed).toFixed(0)],
    ["tagged", median(tagged).toFixed(0), share.toFixed(3), each, `${LEAST_SHARE} ${verdict(LEAST_SHARE, share)}`],
  ]);
} finally {
  await postgres.stop();
}
