// The tree's reports, from the snapshots of real programs.
import { expect, test } from "vitest";
import { runOnClock } from "./programs.ts";

const QUERY = `
const sleep = (ms) => new Promise((resolve) => setImmediate(() => resolve(spend(ms))));
const ids = [1, 2, 3, 4, 5, 6, 7, 8];
/** @timed */ async function query() { await sleep(10); }`;

function reportOf(source: string, format = "tree") {
  const { project } = runOnClock(QUERY + source, "tree");
  return project.timed(["report", "timings.json", "--format", format]).stdout;
}

test("names one query a row only where the caller waits for each", () => {
  const text = reportOf(`
    /** @timed */ async function oneByOne() { for (const id of ids) await query(id); }
    /** @timed */ async function together() { await Promise.all(ids.map(/** @timed */ (id) => query(id))); }
    /** @timed */ function forget() { for (const id of ids) query(id); }
    await oneByOne(); await together(); forget();`);
  expect(text.match(/^Each call of .*/gm)).toEqual([
    "Each call of oneByOne waits 8 times at main.mjs:5, for query (100% of its time)",
  ]);
  expect(text).toContain("Callees that overlap");
});

test("orders callers by their own total, and one that only starts async calls by those", () => {
  const text = reportOf(`
    /** @timed */ async function together() { await Promise.all(ids.map(query)); }
    /** @timed */ async function longer() { await sleep(100); }
    /** @timed */ async function longest() { await sleep(200); }
    /** @timed */ function start() { return longest(); }
    await together(); await longer(); await start();`);
  expect(text.match(/^\w+(?= +1 )/gm)).toEqual(["start", "longer", "together"]);
});

test("puts callees that exceed their caller down to the recursion, where nothing waits", () => {
  const text = reportOf(`
    /** @timed */ function walk(depth) { if (depth > 0) visit(depth); else leaf(); }
    /** @timed */ function visit(depth) { spend(1); walk(depth - 1); }
    /** @timed */ function leaf() { spend(50); }
    walk(3);`);
  expect(text).toMatch(/\nwalk +4 +53.0 ms.*\n {2}visit +3 +0.75x +53.0 ms.*\n {2}leaf +1 +0.25x +50.0 ms/);
  expect(text).toContain("In a recursion");
  expect(text).not.toContain("overlap");
});

test("gives no ratio for a call that has not ended", () => {
  const text = reportOf(`
    /** @timed */ async function hang() { await query(); await new Promise(() => {}); }
    /** @timed */ function start() { hang(); }
    start();`);
  expect(text).toMatch(/\n {2}hang +0 +- .*\n {4}query +1 +10.0 ms/);
});

test("folded stacks hold each moment of work once", () => {
  const text = reportOf(
    `/** @timed by=id */ async function row(id) { spend(1); await query(); spend(2); }
    /** @timed */ async function page() { spend(5); await Promise.all(ids.map(row)); }
    await page();`,
    "folded",
  );
  expect(text).toBe("page 5000\npage;row 24000\n");
});
