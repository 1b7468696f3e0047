// The service in e2e/projects/orders, installed in a scratch folder and run with the probe in it.
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import path from "node:path";
import readline from "node:readline";
import { text } from "node:stream/consumers";
import { sendLoad } from "./orders-load.mjs";
import { CHECKOUT, scratch } from "./scratch.mjs";

const REQUESTS_IN_TURN = 400;
const WARM_UP_TURNS = 6;
const TURNS = 12;

/** Gives the folder. The probe lies in `node_modules`, where it is not timed. */
export function installOrders() {
  const { root, write } = scratch("service");
  fs.cpSync(path.join(CHECKOUT, "e2e/projects/orders"), root, { recursive: true });
  execFileSync("npm", ["ci", "--prefer-offline", "--no-audit", "--no-fund", "--no-update-notifier"], { cwd: root });
  write("node_modules/probe/index.mjs", fs.readFileSync(path.join(import.meta.dirname, "service-probe.mjs"), "utf8"));
  write("main.js", 'import "probe/index.mjs"; import "./src/server.js";');
  return root;
}

/** `args` stand between `node` and the service's file, and `words` are its `TIMED`. `stop` gives what went to standard error. */
export async function startOrders(root, databaseUrl, args, words) {
  const env = { ...process.env, DATABASE_URL: databaseUrl, PORT: "0", NODE_OPTIONS: "--expose-gc", TIMED: words };
  const child = spawn(process.execPath, [...args, "main.js"], { cwd: root, env, detached: true });
  const [stderr, closed] = [text(child.stderr), once(child, "close")];
  const lines = readline.createInterface({ input: child.stdout })[Symbol.asyncIterator]();
  async function nextLine() {
    const { value, done } = await lines.next();
    if (done) throw new Error(`The service ended:\n${await stderr}`);
    return value;
  }
  return {
    url: (await nextLine()).split(" ").at(-1),
    async measure() {
      child.stdin.write("\n");
      return JSON.parse(await nextLine());
    },
    /** To all its processes. */
    signal: (name) => process.kill(-child.pid, name),
    async stop() {
      child.stdin.end();
      await closed;
      return stderr;
    },
  };
}

function shuffled(items) {
  const keyed = items.map((item) => ({ item, key: Math.random() }));
  return keyed.sort((a, b) => a.key - b.key).map(({ item }) => item);
}

/**
 * For each service, the seconds that the same requests took. One minute's speed differs from the next one's by more than
 * timing costs, so the services take the load in short turns. Those that wait are stopped, or their samplers would slow
 * the one that works. The order is random, so that no service always has the same neighbours.
 */
export async function secondsInTurns(services) {
  const seconds = services.map(() => 0);
  try {
    for (const service of services) service.signal("SIGSTOP");
    for (let turn = -WARM_UP_TURNS; turn < TURNS; turn++) {
      for (const [at, service] of shuffled([...services.entries()])) {
        service.signal("SIGCONT");
        const { perSecond } = await sendLoad(service.url, { requests: REQUESTS_IN_TURN });
        service.signal("SIGSTOP");
        if (turn >= 0) seconds[at] += REQUESTS_IN_TURN / perSecond;
      }
    }
    return seconds;
  } finally {
    for (const service of services) service.signal("SIGCONT");
  }
}
