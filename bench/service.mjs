// A service with an ORM and PostgreSQL, under load: what `timed run` says of it, what that costs, and whether the cost
// stays flat. PART=start, rate, shares or flatness runs one part. It needs Debian's PostgreSQL.
import fs from "node:fs";
import path from "node:path";
import { ourShare, stacksOf } from "./support/cpu-prof.mjs";
import { sendLoad } from "./support/orders-load.mjs";
import { installOrders, secondsInTurns, startOrders } from "./support/orders-service.mjs";
import { median, printTable, verdict } from "./support/results.mjs";
import { CHECKOUT } from "./support/scratch.mjs";
import { startPostgres } from "./support/servers.mjs";

const ROUNDS = Number(process.env.ROUNDS ?? 3);
const REQUESTS = Number(process.env.REQUESTS ?? 8000);
const MINUTES = Number(process.env.MINUTES ?? 10);
const MOST_PACKAGE_POINTS = 5;
const LARGEST_PACKAGES = 4;
/** Longer than the time between two collections of the samples, so that each window has one. */
const WINDOW_SECONDS = 15;
const MOST_OWN_SHARE = 10;
const LEAST_RATE = 0.9;
const MOST_GROWTH = 1.15;

const TIMED_RUN = [path.join(CHECKOUT, "dist/cli.js"), "run"];
const TIMED_WAYS = { "timed run": TIMED_RUN, "--auto async": [...TIMED_RUN, "--auto", "async"] };
const WAYS = { "--cpu-prof": ["--cpu-prof", "--cpu-prof-name=plain.cpuprofile"], ...TIMED_WAYS };

const root = installOrders();
const postgres = await startPostgres();

/** Gives what `use` gave, and the service's standard error as `report`. */
async function withService(args, use) {
  const service = await startOrders(root, postgres.url, args);
  try {
    return { ...(await use(service)), report: await service.stop() };
  } finally {
    await service.stop();
  }
}

/** By the names that a report uses. A built-in counts for its caller. */
function ownerOf(frames) {
  if (frames[0]?.functionName === "(garbage collector)") return "gc";
  const url = frames.find((frame) => frame.url)?.url ?? "node:";
  if (url.startsWith("node:")) return "node";
  return /^.*\/node_modules\/((?:@[^/]+\/)?[^/]+)/.exec(url)?.[1] ?? "yours";
}

function profiledShares() {
  const stacks = stacksOf(JSON.parse(fs.readFileSync(path.join(root, "plain.cpuprofile"), "utf8")));
  const allMs = stacks.reduce((sum, { ms }) => sum + ms, 0);
  const shares = {};
  for (const { ms, frames } of stacks) shares[ownerOf(frames)] = (shares[ownerOf(frames)] ?? 0) + (100 * ms) / allMs;
  return shares;
}

function printedShares(report) {
  const [, list] = /Work by package: (.*?%)\./.exec(report.replace(/\s+/g, " ")) ?? [];
  if (!list) throw new Error(`The report has no work by package:\n${report}`);
  const parts = list.replaceAll("<1%", "0%").split(", ");
  return Object.fromEntries(parts.map((part) => [part.split(" ")[0], Number.parseInt(part.split(" ")[1], 10)]));
}

async function runOnce(way) {
  const { report } = await withService(WAYS[way], ({ url }) => sendLoad(url, { requests: REQUESTS }));
  return { shares: way in TIMED_WAYS ? printedShares(report) : profiledShares() };
}

function printShares(runs) {
  const shareOf = (way, name) => median(runs[way].map(({ shares }) => shares[name] ?? 0));
  const largest = Object.keys(runs["--cpu-prof"][0].shares)
    .sort((a, b) => shareOf("--cpu-prof", b) - shareOf("--cpu-prof", a))
    .slice(0, LARGEST_PACKAGES);
  const rows = [...new Set([...largest, "yours", "ts-timed"])].map((name) => {
    const theirs = shareOf("--cpu-prof", name);
    const ours = Object.keys(TIMED_WAYS).map((way) => shareOf(way, name));
    const apart = Math.max(...ours.map((share) => Math.abs(share - theirs)));
    const target = name === "ts-timed" ? "" : `${MOST_PACKAGE_POINTS} points ${verdict(apart, MOST_PACKAGE_POINTS)}`;
    return [name, `${theirs.toFixed(1)}%`, ...ours.map((share) => (share ? `${share}%` : "-")), target];
  });
  printTable("A service's work by package", [["", "--cpu-prof", ...Object.keys(TIMED_WAYS), "target"], ...rows]);
}

async function shares() {
  const ways = Object.keys(WAYS);
  const runs = Object.fromEntries(ways.map((way) => [way, []]));
  for (let turn = 0; turn < ROUNDS * ways.length; turn++) {
    const way = ways[(turn + Math.floor(turn / ways.length)) % ways.length];
    runs[way].push(await runOnce(way));
  }
  printShares(runs);
}

async function start() {
  const ours = [];
  for (let round = 0; round < ROUNDS; round++) {
    await withService([...TIMED_RUN, "--out", "start.json"], ({ url }) => sendLoad(url, { seconds: 10, rate: 40 }));
    ours.push(ourShare(JSON.parse(fs.readFileSync(path.join(root, "start.json"), "utf8")).profile, "ts-timed"));
  }
  const target = `${MOST_OWN_SHARE}% ${verdict(median(ours), MOST_OWN_SHARE)}`;
  printTable("Its first ten seconds, at 40 requests a second", [
    ["", "share of the work", "target"],
    ["ts-timed", `${median(ours).toFixed(1)}%`, target],
  ]);
}

/** A process's speed differs from the next one's by more than timing costs, so each round starts a new pair. */
async function rateOfPair() {
  const services = [await startOrders(root, postgres.url, []), await startOrders(root, postgres.url, TIMED_RUN)];
  try {
    const [untimed, timed] = await secondsInTurns(services);
    return untimed / timed;
  } finally {
    for (const service of services) await service.stop();
  }
}

async function rate() {
  const ratios = [];
  while (ratios.length < ROUNDS * 3) ratios.push(await rateOfPair());
  const figures = [median(ratios), Math.min(...ratios), Math.max(...ratios)].map((ratio) => ratio.toFixed(2));
  printTable(`Its requests a second against untimed, in ${ratios.length} pairs of processes`, [
    ["", "median", "lowest", "highest", "target"],
    ["timed run", ...figures, `${LEAST_RATE} ${verdict(LEAST_RATE, median(ratios))}`],
  ]);
}

/** The probe's figures at the end of each window. The load pauses only while they are taken. */
function watch(args, count) {
  return withService(args, async ({ url, measure }) => {
    const windows = [];
    while (windows.length < count) {
      await sendLoad(url, { seconds: WINDOW_SECONDS });
      windows.push(await measure());
    }
    return { windows };
  });
}

/** The first quarter is left out: code is still being compiled, and the heap is finding its size. */
function earlyAndLate(windows, figure) {
  const values = windows.map((each) => each[figure]);
  const quarter = Math.floor(values.length / 4);
  return [median(values.slice(quarter, 2 * quarter)), median(values.slice(-quarter))];
}

/** The untimed service runs for a quarter as long, since it only gives the scale. */
async function flatness() {
  const count = Math.max(4, Math.round((MINUTES * 60) / WINDOW_SECONDS));
  const { windows: untimed } = await watch([], Math.max(4, count >> 2));
  const { windows: timed } = await watch(TIMED_RUN, count);
  const megabytes = (bytes) => (bytes ? `${(bytes / 1e6).toFixed(2)} MB` : "");
  const titles = { heapUsed: "heap, after a collection", rss: "RSS", snapshotBytes: "snapshot" };
  const rows = Object.entries(titles).map(([figure, title]) => {
    const [early, late] = earlyAndLate(timed, figure);
    const sizes = [earlyAndLate(untimed, figure)[1], early, late].map(megabytes);
    return [title, ...sizes, (late / early).toFixed(2), `${MOST_GROWTH} ${verdict(late / early, MOST_GROWTH)}`];
  });
  printTable(`Its memory under timed run, in ${(count * WINDOW_SECONDS) / 60} min of load`, [
    ["", "untimed", "second quarter", "last quarter", "growth", "target"],
    ...rows,
  ]);
  const stalls = (windows) => {
    const all = windows.slice(1).map(({ stallMs }) => stallMs);
    return [all.length, ...[median(all), Math.max(...all)].map((ms) => `${ms.toFixed(0)} ms`)];
  };
  printTable(`Its event loop's longest stall in a window of ${WINDOW_SECONDS} s, after the first`, [
    ["", "windows", "median", "longest"],
    ["untimed", ...stalls(untimed)],
    ["timed run", ...stalls(timed)],
  ]);
}

try {
  for (const [name, part] of Object.entries({ start, rate, shares, flatness })) {
    if (!process.env.PART || process.env.PART === name) await part();
  }
} finally {
  await postgres.stop();
}
