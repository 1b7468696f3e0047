// Real programs on a clock that moves only when they call `spend(ms)`, so that their snapshots are the same every time.
import path from "node:path";
import { bucketOf } from "../../runtime/model/histogram.ts";
import type { Row } from "../../runtime/model/types.ts";
import { build } from "../support/front-ends.ts";
import { CHECKOUT } from "../support/project.ts";

export const SAMPLE = path.join(CHECKOUT, "fixtures/snapshots/format-1.json");

const CLOCK = `let time = 0;
performance.now = () => time;
globalThis.spend = (ms) => { time += ms; };
globalThis.times = (count, call) => { for (let i = 0; i < count; i++) try { call(i); } catch {} };`;

/** Runs `main.mjs`, which leaves its snapshot in `timings.json`. */
export function runOnClock(source: string, words = "quiet") {
  const project = build("text", source).write({ "clock.cjs": CLOCK });
  const { status, stdout, stderr } = project.node(["-r", "./clock.cjs", "main.mjs"], {
    env: { TIMED: `${words},json:timings.json` },
  });
  if (status !== 0) throw new Error(stderr);
  return { project, stdout };
}

export function snapshotOf(source: string, words?: string) {
  return JSON.parse(runOnClock(source, words).project.read("timings.json"));
}

/** The snapshot as 0.1.0 would have written it: with no busy figures. */
export function withoutBusyFigures({ format, functions }) {
  return { format, functions: functions.map(({ busyMs, selfBusyMs, maxBlockMs, sampling, ...row }) => row) };
}

/** A row of a plain function whose calls all took the same time, unless `fields` says otherwise. */
export function rowOf({ calls = 1, totalMs = calls, ...fields }: Partial<Row>): Row {
  const ms = totalMs / calls;
  const times = { totalMs, selfMs: totalMs, meanMs: ms, minMs: ms, maxMs: ms, p50Ms: ms, p90Ms: ms, p99Ms: ms };
  const identity = { name: "f", file: "src/app.ts", line: 1, labels: {}, by: null };
  const row = { ...identity, calls, errors: 0, slow: 0, ...times, histogram: [[bucketOf(ms), calls]], ...fields };
  const ifPlain = (figure: number) => (row.selfMs === null ? null : figure);
  return { busyMs: ifPlain(totalMs), selfBusyMs: row.selfMs, maxBlockMs: ifPlain(row.maxMs), ...row };
}

export const HOSTILE = [
  "</script><img src=x onerror=alert(1)>",
  "<!-- <script>",
  "=1+1",
  "  @SUM(A1)",
  "-2+3",
  'a,"b";c\nd\re',
  "a|b \\| `c` **d** [e](https://example.com) @f",
  "*a* _b_ ~c~ [d](e) &amp; www.example.com \\",
  "\x1b[2J\x9b\u202e\0",
  "$& $1 日本語 😀",
];

/** A program that puts each of `HOSTILE` in a `by` value, and some of it in a name and a label. */
export const HOSTILE_PROGRAM = `
/** @timed name='=<b>"x"</b>|\\' by=text label.team='+<i>"y"</i>' */
function take(text) { spend(1); }
${JSON.stringify(HOSTILE)}.forEach((text) => take(text));`;

/** `page` waits for three queries, then blocks the event loop. `hang` never ends. */
export const SERVER_PROGRAM = `
const sleep = (ms) => new Promise((resolve) => setImmediate(() => resolve(spend(ms))));
/** @timed */ async function query() { spend(1); await sleep(100); }
/** @timed */ function render() { spend(30); }
/** @timed */ async function page() { for (let i = 0; i < 3; i++) await query(); spend(60); render(); }
/** @timed */ async function hang() { await new Promise(() => {}); }
hang(); hang(); await page();`;
