// What carries a caller through untimed code differs between versions of Node. None of it may reach the program.
import { expect, test } from "vitest";
import { build } from "../support/front-ends.ts";
import { namedByPath } from "../support/trees.ts";

const TIMED = `const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
  /** @timed */ function leaf() {}
  /** @timed */ async function waits() { await sleep(1).then(leaf); return 2; }`;

/** As zone.js does: all `then` callbacks that are due run in one microtask. */
const QUEUEING_PROMISE = `const Native = Promise, due = [];
  globalThis.Promise = class Promise extends Native {
    then(...callbacks) {
      const queued = (callback) => callback && ((value) => new Native((resolve) => {
        if (due.push(() => resolve(callback(value))) === 1) Native.resolve().then(() => { while (due.length) { due[0](); due.shift(); } });
      }));
      return super.then(...callbacks.map(queued));
    }
  };`;

/** As workerd has it. */
const NO_ENTER_WITH = `Object.defineProperty(require("node:async_hooks"), "AsyncLocalStorage", { value: class {
  getStore() {} run(store, task) { task(); } enterWith() { throw new Error("not implemented"); }
} });`;

export function contextSuite(node: () => string) {
  function run(source: string, setUp = "") {
    const project = build("text", `${TIMED} ${source}`).write({ "set-up.cjs": setUp });
    const ran = project.exec(node(), ["--require", "./set-up.cjs", "main.mjs"], { env: { TIMED: "tree,json:t.json" } });
    expect(ran.status, ran.stderr).toBe(0);
    return { ...ran, paths: namedByPath(JSON.parse(project.read("t.json")).tree).map(({ name }) => name) };
  }

  test.each(["freeze", "seal", "preventExtensions"])("a call may run for a promise after Object.%s", (lock) => {
    const ran = run(`await waits(); console.log(await Object.${lock}(Promise.resolve().then(waits)));`);
    expect(ran).toMatchObject({ stdout: "2\n", stderr: "", paths: ["waits", "waits > leaf"] });
  });

  test("a promise or a timer that is logged shows nothing of ours", () => {
    const { stdout } = run(`import { addSink } from "ts-timed"; addSink({ end: () => sleep(1) }); await waits();
      /** @timed */ async function logs() { await 0; console.log("%o %o", Promise.resolve(1), setTimeout(() => {})); } await logs();`);
    expect(stdout).toContain("Promise {");
    expect(stdout).not.toMatch(/Call|tally|Store|timed/);
  });

  test("an untimed iterator works for the call that reads it", () => {
    const { paths } = run(`async function* rows() { for (const row of [1, 2]) { await sleep(1); yield leaf(); } }
      /** @timed */ async function reads() { await 0; for await (const row of rows()); } await reads(); leaf();`);
    expect(paths).toEqual(["reads", "reads > leaf", "leaf"]);
  });

  test("a thenable that a call returns at once works for that call", () => {
    const { paths } = run(`const query = () => ({ then: (resolve) => resolve(sleep(1).then(leaf)) });
      /** @timed */ async function returns() { return query(); } await returns();`);
    expect(paths).toEqual(["returns", "returns > leaf"]);
  });

  test("a loop that fails before its first turn passes nothing on to the caller's later work", () => {
    const { paths } =
      run(`/** @timed */ async function reads(rows) { try { for await (const row of rows); } catch {} await sleep(9); }
      await Promise.all([reads(), leaf()]);`);
    expect(paths).toEqual(["reads", "leaf"]);
  });

  test("the async work of a sink belongs to no call of the program", () => {
    const { paths } =
      run(`import { addSink } from "ts-timed"; addSink({ end: () => sleep(1).then(leaf) }, { match: "inner" });
      /** @timed */ function inner() {} /** @timed */ async function outer() { await 0; inner(); await sleep(20); } await outer();`);
    expect(paths).toEqual(["outer", "outer > inner", "leaf"]);
  });

  test.each([
    ["Promise is replaced", QUEUEING_PROMISE, "has replaced Promise"],
    ["the host cannot enter a context", NO_ENTER_WITH, "not implemented"],
  ])("where %s, a callback is a root, and one line says so", (_, setUp, cause) => {
    const ran = run(
      `/** @timed */ async function page() { await 0; return waits(); } console.log(await page(), await page());`,
      setUp,
    );
    expect(ran).toMatchObject({ stdout: "2 2\n", paths: ["page", "page > waits", "leaf"] });
    expect(ran.stderr.trimEnd().split("\n")).toEqual([expect.stringContaining(cause)]);
  });
}
