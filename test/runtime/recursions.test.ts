// Who made the recursive calls that the caller tree folds.
import { expect, test } from "vitest";
import { linksOf } from "../../cli/profile/links.ts";
import { run } from "../support/programs.ts";
import { mergeTrees, treeOf } from "../support/trees.ts";

function record(source: string | Record<string, string>, file = /^timings\.json$/) {
  const { project, shown } = run(source, { timed: "tree,json:timings.json" });
  const { tree } = JSON.parse(project.read(project.list().find((name) => file.test(name)) ?? ""));
  const calls: Record<string, number> = {};
  for (const link of linksOf(tree)) {
    const key = `${link.caller?.name ?? ""}>${link.callee.name}`;
    if (link.calls > 0) calls[key] = (calls[key] ?? 0) + link.calls;
  }
  return { tree, calls, shown };
}

const PARSER = `/** @timed */ function expr(n) { term(n); } /** @timed */ function term(n) { if (n) expr(n - 1); }`;

test("the calling node has the count", () => {
  const { tree, calls } = record(`${PARSER} /** @timed */ function main() { expr(5); } main();`);
  expect(tree.map((node) => node.recursions)).toEqual([undefined, undefined, [{ up: 1, calls: 5 }]]);
  expect(calls).toEqual({ ">main": 1, "main>expr": 1, "expr>term": 6, "term>expr": 5 });
});

const TAGS = ["", "every=7", "every=auto"];

test.each(TAGS.flatMap((tag) => [0, 2, 5].map((asyncs) => [tag, asyncs] as const)))(
  "random calls have their true callers, with the options %j and %i of 5 functions async",
  (tag, asyncs) => {
    // A plain function calls only plain ones, so that no call outlives its caller.
    const functions = [0, 1, 2, 3, 4].map((n) => {
      const [keyword, wait, first] = n < asyncs ? ["async", "await", 0] : ["", "", asyncs];
      return `/** @timed ${tag} */ ${keyword} function f${n}(depth) {
        for (let i = random(4); depth < 6 && i > 0; i--) try { ${wait} pick("f${n}", ${first})(depth + 1); } catch {}
        if (random(9) === 0) throw 1;
      }`;
    });
    const { calls, shown } = record(`${functions.join("\n")}
      let seed = 1; const counts = {}, all = [f0, f1, f2, f3, f4];
      function random(below) { return (seed = (seed * 48271) % 2147483647) % below; }
      function pick(caller, first) {
        const callee = all[first + random(5 - first)], key = caller + ">" + callee.name;
        counts[key] = (counts[key] ?? 0) + 1;
        return callee;
      }
      for (let i = 0; i < 1000; i++) try { await pick("", 0)(0); } catch {}
      show(counts);`);
    expect(calls).toEqual(shown[0]);
  },
);

test("a reset keeps the recursive calls that are in progress", () => {
  const { calls } = record(`import { reset } from "ts-timed";
    /** @timed */ function down(n, last) { if (n) down(n - 1, last); else last?.(); } down(9); down(3, reset); down(1);`);
  expect(calls).toEqual({ ">down": 2, "down>down": 4 });
});

test("a terminated worker's are written for it", () => {
  const program = {
    "main.mjs": `import "ts-timed"; import { once } from "node:events"; import { Worker } from "node:worker_threads";
      const worker = new Worker("./worker.mjs"); await once(worker, "message"); await worker.terminate();`,
    "worker.mjs": `import { parentPort } from "node:worker_threads"; ${PARSER}
      expr(2); parentPort.postMessage(1); setInterval(() => {}, 1000);`,
  };
  expect(record(program, /^timings\..+\.json$/).calls).toEqual({ ">expr": 1, "expr>term": 3, "term>expr": 2 });
});

test("a merge adds them up, and changes neither tree", () => {
  const trees = () => [
    treeOf({ a: {}, "a > b": { recursions: [{ up: 1, calls: 2 }] } }),
    treeOf({ c: {}, a: {}, "a > b": { recursions: [0, 1].map((up) => ({ up, calls: 5 })) } }),
  ];
  const given = trees();
  expect(mergeTrees(given)[1].recursions).toEqual([
    { up: 0, calls: 5 },
    { up: 1, calls: 7 },
  ]);
  expect(given).toEqual(trees());
});
