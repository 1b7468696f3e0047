// What the tag option `lines` adds to each statement of a timed function, beside the floor: one clock read for each.
import { formatCost, race } from "./support/race.mjs";
import { printTable, verdict } from "./support/results.mjs";

const TARGET = 1.3;

const CONTENDERS = {
  timed: { tag: "/** @timed */" },
  floor: {
    tag: "/** @timed */",
    setUp: "const now = performance.now.bind(performance); const sum = new Float64Array(1);",
    read: "sum[0] += now();",
  },
  lines: { tag: "/** @timed lines */" },
};

const repeat = (count, read) => `${read} y = (y * 31 + x) | 0;\n`.repeat(count);
const SHAPES = {
  "10 statements": { statements: 10, body: (read) => repeat(8, read) },
  "a loop of 100 turns, with 2 statements": {
    statements: 203,
    body: (read) => `${read} for (let turn = 0; turn < 100; turn++) {\n${repeat(2, read)}}`,
  },
};

const rows = [];
for (const [name, { statements, body }] of Object.entries(SHAPES)) {
  const shape = ({ tag, read = "" }) => `let kept = 0;
    ${tag} function work(x) {
      ${read} let y = kept;
      ${body(read)}
      ${read} return (kept = y), (x + 1) | 0;
    }
    function run(count) { let x = 0; for (let i = 0; i < count; i++) x = work(x); return x; }`;
  const [, floor, lines] = await race(CONTENDERS, { shape, warmUpCalls: 1e5 });
  const each = ({ ns, ratio }) => formatCost({ ns: ns / statements, ratio });
  rows.push([name, each(floor), each(lines), `${TARGET} ${verdict(lines.ratio, TARGET)}`]);
}
printTable("Added cost of a statement under `lines`, in clock reads", [["", "floor", "ts-timed", "target"], ...rows]);
