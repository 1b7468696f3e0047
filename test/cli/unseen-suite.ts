// A program under `timed run` sees nothing of the agent, and the agent calls nothing of the program's.
import { expect, test } from "vitest";
import type { Files } from "./build-suite.ts";
import { WORK_FOR_MS } from "./run-profile-suite.ts";
import type { Runner } from "./run-suite.ts";

export function unseenTests(newRunner: (files: Files) => Runner) {
  function expectSameOutput(runner: Runner, main: string) {
    const plain = runner.project.exec(runner.node, [main]);
    expect(plain).toMatchObject({ status: 0, stderr: "" });
    const timed = runner.measure([main]);
    expect(timed).toMatchObject(plain);
    return timed;
  }

  test.each(["main.cjs", "main.mjs"])("%s sees none of our threads or listeners", (main) => {
    const runner = newRunner({
      [main]: `const seen = [];
        process.on("worker", () => seen.push("event"));
        process.getBuiltinModule("diagnostics_channel").subscribe("worker_threads", () => seen.push("channel"));
        for (let i = 0; i < 9; i++) process.on("exit", Date);
        const listeners = () => process.eventNames().map((name) => String(name) + process.listenerCount(name)).sort();
        import("node:os").then(() => setTimeout(function show() {
          console.log(seen, listeners(), process.getActiveResourcesInfo().includes("MessagePort"));
          process.removeAllListeners("exit");
        }, 100));`,
    });
    expect(expectSameOutput(runner, main).calls.show).toBe(1);
  });

  test("its tests can mock `process.emit`", () => {
    const runner = newRunner({
      "main.cjs": `function work() {}\nwork();
        require("node:test").mock.method(process, "emit").mock.restore();
        process.emit = process.emit; delete process.emit; Object.create(process).removeAllListeners();`,
    });
    expect(expectSameOutput(runner, "main.cjs").calls).toEqual({ work: 1 });
  });

  test("its own profiler gets no event of ours", () => {
    const runner = newRunner({
      "main.cjs": `const session = new (require("inspector").Session)(), events = [];
        session.connect(); session.on("inspectorNotification", ({ method }) => events.push(method));
        session.post("Profiler.enable");
        function work(ms) ${WORK_FOR_MS}
        work(20); process.env.TIMED_RUN && require("ts-timed").snapshot(); console.profile(); console.profileEnd();
        console.log(events);`,
    });
    expectSameOutput(runner, "main.cjs");
  });

  test("built-ins that it wraps are counted only for its own calls", () => {
    const names = [
      ...["JSON.stringify", "JSON.parse", "Object.keys", "Object.assign", "Math.min", "Math.max", "Array.from"],
      ...["startsWith", "endsWith", "includes", "slice", "split"].map((name) => `String.prototype.${name}`),
      ...["push", "map", "filter", "flatMap", "join", "sort"].map((name) => `Array.prototype.${name}`),
      ...["Map.prototype.get", "Map.prototype.set", "Set.prototype.add", "fs.writeSync", "path.join"],
    ];
    const wrap = (name: string, n: number) =>
      `const f${n} = ${name}; ${name} = function (...args) { return Reflect.apply(f${n}, this, args); };`;
    const runner = newRunner({
      "later.cjs": "exports.later = function later() {};",
      "main.cjs": `const fs = require("fs"), path = require("path");
        ${names.map(wrap).join("\n")}
        async function work() { await 0; for (let i = 0; i < 1e5; i++) "ab".includes("a"); }
        work().then(function done() { require("./later.cjs").later(); JSON.stringify(1); });`,
    });
    // Node 22.3 calls `map` itself, to read a source map.
    const { "Array.map": byNode = 0, ...calls } = expectSameOutput(runner, "main.cjs").calls;
    expect(byNode).toBeLessThan(2);
    expect(calls).toEqual({
      ...{ work: 1, done: 1, later: 1 },
      ...{ "JSON.stringify": 1, "String.includes": 1e5 },
    });
  });
}
