// Real programs on a clock that moves only when they call `spend(ms)`, so that their snapshots are the same every time.
import path from "node:path";
import { build } from "../support/front-ends.ts";
import { CHECKOUT } from "../support/project.ts";

export const SAMPLE = path.join(CHECKOUT, "fixtures/snapshots/format-1.json");

const CLOCK = `let time = 0;
performance.now = () => time;
globalThis.spend = (ms) => { time += ms; };
globalThis.times = (count, call) => { for (let i = 0; i < count; i++) try { call(i); } catch {} };`;

/** Runs `main.mjs`, which leaves its snapshot in `timings.json`. */
export function runOnClock(source: string) {
  const project = build("text", source).write({ "clock.cjs": CLOCK });
  const { status, stdout, stderr } = project.node(["-r", "./clock.cjs", "main.mjs"], {
    env: { TIMED: "json:timings.json" },
  });
  if (status !== 0) throw new Error(stderr);
  return { project, stdout };
}

export function snapshotOf(source: string) {
  return JSON.parse(runOnClock(source).project.read("timings.json"));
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
