// Plain functions that return a promise or a thenable. V8's hooks and `util.inspect` differ between versions of Node.
import { describe, expect, test } from "vitest";
import { frontEnds } from "../support/front-ends.ts";
import { run } from "../support/programs.ts";
import { namedByPath } from "../support/trees.ts";

/** `after(ms)` settles on the next turn, once the test's clock has moved by so much. */
const HELPERS = `import { addSink, reset, snapshot } from "ts-timed";
  const after = (ms, value) => new Promise((resolve, reject) => setImmediate(() => {
    tick(ms);
    (value instanceof Error ? reject : resolve)(value);
  }));
  class Query {
    constructor(work) { this.work = work; }
    then(onResult, onError) { return this.work().then(onResult, onError); }
  }
  /** @timed */ function give(make) { tick(1); return make(); }
`;

/** Each is quick or shown, with or without a context. */
const OUTPUTS = ["", ",tree", ",ndjson:/dev/null"];

export function returnedSuite(node: () => string) {
  const play = (source: string, words = "", options = {}) =>
    run(HELPERS + source, { timed: `json:timings.json${words}`, node: node(), options });

  /** Gives the timed run, which has to show what the untimed one does. */
  function expectSame(source: string, words = "") {
    const timed = play(source, words);
    expect(timed.shown).toEqual(play(source, words, { enabled: false }).shown);
    expect(timed.shown).not.toEqual([]);
    return timed;
  }

  describe.each(OUTPUTS)("with the outputs json%s", (words) => {
    test.each([
      ["a promise", "after(10, value)"],
      ["one that adopts another", "after(4).then(() => after(6, value))"],
      ["an async function's", "(async () => { await 0; return await after(10, value); })()"],
      ["a frozen one", "Object.freeze(after(10, value))"],
      ["a subclass's", "(class extends Promise {}).resolve(after(10, value))"],
      ["another realm's", 'vm.runInNewContext("(inner) => Promise.resolve(inner)")(after(10, value))'],
      ["a query builder", "new Query(() => after(10, value))"],
      ["an object with its own then", "({ then(onResult, onError) { after(10, value).then(onResult, onError); } })"],
      [
        "a subclass that is fulfilled from the start",
        "new (class extends Promise { then(a, b) { return after(10, value).then(a, b); } })((resolve) => resolve())",
      ],
    ])("%s is timed until it settles, and its rejection is an error at once", (_, made) => {
      const { row, shown } = play(
        `import vm from "node:vm";
        for (const value of [1, new Error("no"), 2]) {
          try { await give(() => ${made}); } catch {}
          const [{ calls, errors }] = snapshot().functions;
          show([calls, errors]);
        }`,
        words,
      );
      expect(shown.join(" ")).toBe("1,0 2,1 3,1");
      expect(row("give")).toMatchObject({ totalMs: 33, busyMs: 3, selfBusyMs: 3, selfMs: null, minMs: 11, errors: 1 });
      expect(row("give")?.lines).toMatchObject([{ text: "make", pauses: 3, pausedMs: 30 }]);
      expect(row("give")?.notes).toBeUndefined();
    });

    test("a promise that had settled is timed to the return, whenever it was made", () => {
      const { row } = play(
        `const [kept, failed] = [Promise.resolve(), Promise.reject(1)];
        failed.catch(() => {});
        const all = [() => kept, () => failed, () => Promise.resolve(), () => Promise.reject(2), () => kept, () => failed];
        for (const make of all) give(make).catch(() => {});
        await after(50);`,
        words,
      );
      expect(row("give")).toMatchObject({ calls: 6, errors: 3, totalMs: 6, selfMs: null });
    });

    test.each([
      "after(1, new Error())",
      "Promise.reject(new Error())",
      // V8 names the function's promise as the parent of the one that wraps each of these values.
      "(async () => { await 0; throw 1; })()",
      "(async () => { await new Query(() => after(1)); throw 1; })()",
    ])("the rejection of %s is still unhandled", (made) => {
      const { row } = expectSame(
        `const lost = [];
        process.on("unhandledRejection", (_, promise) => show(lost.indexOf(promise))).on("rejectionHandled", () => show("late"));
        for (let call = 0; call < 3; call++) { lost.push(give(() => ${made})); await turn(); await turn(); await turn(); }`,
        words,
      );
      expect(row("give")).toMatchObject({ calls: 3, errors: 3 });
    });

    test.each(["fails()", "new Query(fails)"])("an error from %s has its async callers", (made) => {
      const { shown } = expectSame(
        `async function fails() { await turn(); throw new Error(); }
        async function caller() { await give(() => ${made}); }
        for (const _ of [1, 2]) await caller().catch(({ stack }) => show(stack.match(/at async \\w+ /g)));`,
        words,
      );
      expect(shown[1]).toContain("at async caller ");
    });

    test("no getter of a result runs, and an error's stack is written no sooner", () => {
      expectSame(
        `const result = { get [Symbol.toStringTag]() { show("read"); } };
        const error = new Error("first"), failed = Promise.reject(error);
        const kept = Promise.resolve(result);
        give(() => kept);
        await give(() => failed).catch(() => { error.message = "second"; });
        show(error.stack.split("\\n")[0]);`,
        words,
      );
    });

    test("a callee's later work is in the busy time, as for an async function", () => {
      const { row } = play(
        `/** @timed */ async function work() { await after(10); tick(5); }
        /** @timed */ function outer() { return give(work); }
        await outer();`,
        words,
      );
      expect(row("outer")).toMatchObject({ totalMs: 16, busyMs: 6, selfBusyMs: 0 });
    });
  });

  test("callbacks and a query's own calls stand under the function", () => {
    const { project } = play(
      `/** @timed */ function leaf() {}
      /** @timed */ function chain() { return after(1).then(leaf); }
      /** @timed */ function build() { return new Query(() => after(1).then(leaf)); }
      await Promise.all([chain(), build()]); leaf();`,
      ",tree",
    );
    const paths = namedByPath(JSON.parse(project.read("timings.json")).tree).map(({ name }) => name);
    expect(paths.sort()).toEqual(["build", "build > leaf", "chain", "chain > leaf", "leaf"]);
  });

  test("a sink hears of the outcome before the caller goes on, and with capture gets the value", () => {
    const { shown } = play(
      `/** @timed capture */ function keeps(value) { return after(2, value); }
      addSink({ end: ({ name, ms, failed, result, error }) => show([name, ms, failed, result ?? error?.message].join()) });
      try { await give(() => after(2, new Error())); } catch { show("caught"); }
      await keeps("text"); await keeps(new Error("no")).catch(() => {});`,
    );
    expect(shown).toEqual(["give,3,true,", "caught", "keeps,2,false,text", "keeps,2,true,no"]);
  });

  test("a reset does not let an earlier call's error into later figures", () => {
    const { row } = play(
      "try { await give(() => after(1, new Error())); } catch { reset(); } await give(() => after(1));",
    );
    expect(row("give")).toMatchObject({ calls: 1, errors: 0 });
  });

  test.each([
    ["a Proxy", "new Proxy(new Query(turn), traps)"],
    ["an heir of a Proxy", "Object.create(new Proxy({}, traps))"],
    ["a frozen thenable", "Object.freeze(new Query(turn))"],
    ["a getter named then", '({ get then() { show("getter"); } })'],
    ["a thenable that nobody reads", "new Query(() => show('run'))"],
  ])("%s is timed to the return, and the row says so", (_, made) => {
    const { row } = expectSame(
      `const traps = new Proxy({}, { get: (_, trap) => void show(trap) });
      const value = ${made};
      give(() => value);
      await after(10);
      show(Object.hasOwn(value, "then"));`,
    );
    expect(row("give")).toMatchObject({ calls: 1, totalMs: 1, notes: ["returns-thenable"] });
  });

  test("a thenable that is unread at the exit has ended", () => {
    expect(play("give(() => new Query(turn));").row("give")).toMatchObject({ calls: 1, totalMs: 1 });
  });

  test("a thenable is left as it was, and its then gets the handlers that it was given", () => {
    const { row } = expectSame(
      `const lazy = (value) => ({ first: 1, then(...handlers) { show(handlers.map((each) => typeof each)); return after(3, value).then(...handlers); }, last: 2 });
      const query = lazy(1), before = Object.getOwnPropertyDescriptor(query, "then");
      show(Object.keys(give(() => give(() => query))));
      show(await query.then((value) => value + 1));
      show([Object.entries(Object.getOwnPropertyDescriptor(query, "then")).map(([key, value]) => value === before[key]), Object.keys(query)]);
      show(await give(() => lazy(new Error("no"))).then(show).catch((error) => error.message));
      show(await give(() => lazy(7)).then(undefined, show));`,
    );
    expect(row("give")).toMatchObject({ calls: 4, errors: 1, totalMs: 17 });
  });

  test("a rejection is seen where a library's promise passes it on to the next", () => {
    const { row } = play(
      `const wrap = (inner) => ({ then: (onResult, onError) => wrap(inner.then(onResult, onError)) });
      give(() => wrap(after(5, new Error()))).then(() => {}).then(undefined, () => {});
      await turn(); await turn();`,
    );
    expect(row("give")).toMatchObject({ calls: 1, errors: 1, totalMs: 6 });
  });

  test("the hooks are on only while promises are being returned", () => {
    const { shown, row } = play(
      `import { promiseHooks } from "node:v8";
      const { createHook } = promiseHooks;
      promiseHooks.createHook = (hooks) => { show("on"); const stop = createHook(hooks); return () => { show("off"); stop(); }; };
      const idle = async () => { for (let count = 0; count < 3000; count++) await 0; };
      /** @timed */ async function waits() { return after(1); }
      give(() => ({})); await waits(); show("no promise yet");
      let settle, kept;
      const waiting = give(() => { kept = after(1); return new Promise((resolve) => { settle = resolve; }); });
      await idle(); show("still waiting"); settle(); await waiting; await idle();
      await kept; give(() => kept);`,
    );
    expect(shown).toEqual(["no promise yet", "on", "still waiting", "off", "on"]);
    expect(row("give")?.calls).toBe(3);
  });

  test.each([
    ["new promises that never settle", "new Promise(() => {})"],
    ["one promise that never settles", "never"],
    ["settled promises that nobody awaits", "Promise.resolve([index, index])"],
  ])("calls that return %s do not grow the heap", (_, made) => {
    const { shown } = play(
      `const never = new Promise(() => {});
      function heapAfter(calls) { for (let index = 0; index < calls; index++) give(() => ${made}); gc(); return process.memoryUsage().heapUsed; }
      const before = heapAfter(30000);
      show(heapAfter(100000) - before);`,
    );
    expect(shown[0]).toBeLessThan(2e6);
  });

  test("any number of calls that are awaited may share a promise", () => {
    const { row } = play(
      "const one = after(1); await Promise.all(Array.from({ length: 15000 }, async () => { await give(() => one); }));",
    );
    expect(row("give")).toMatchObject({ calls: 15000, minMs: 2 });
    expect(row("give")?.notes).toBeUndefined();
  });

  test.each(["", ",tree"])("every=auto times each call from the first that returns a promise, with json%s", (words) => {
    const { row } = play(
      `/** @timed every=auto */ function get(isMiss) { tick(0.0001); return isMiss ? after(10) : 1; }
      /** @timed */ async function main() { for (let call = 0; call < 20000; call++) get(false); for (const _ of [1, 2, 3]) { await get(true); for (let call = 0; call < 2000; call++) get(false); } }
      await main();`,
      words,
    );
    const { calls, histogram, lines } = row("get");
    const timedCalls = histogram.reduce((sum, [, count]) => sum + count, 0);
    expect([calls, timedCalls > 6000, timedCalls < 10000]).toEqual([26003, true, true]);
    expect(lines).toMatchObject([{ pauses: 3, pausedMs: expect.closeTo(30) }]);
  });

  test.each(["", ",tree"])(
    "an async function settles in a realm with its own microtask queue, with json%s",
    (words) => {
      const source = `/** @timed */ async function passes(value) { return value; }
      /** @timed */ async function waits(value) { return await value; }
      const order = [];
      for (const fn of [passes, waits]) {
        for (const value of [Promise.resolve(1), { then: (resolve) => resolve(2) }]) fn(value).then((each) => order.push(each));
      }
      (async () => { await 0; await 0; order.push("tick"); for (let tick = 0; tick < 9; tick++) await 0; show(order); })();`;
      const [timed, plain] = [frontEnds.text(source, "inner.cjs", {}), source].map((code) => {
        const program = `const vm = require("node:vm");
        vm.runInContext(${JSON.stringify(code)}, vm.createContext({ require, show }, { microtaskMode: "afterEvaluate" }));`;
        return run({ "main.cjs": program }, { timed: `quiet${words}`, node: node(), options: { enabled: false } })
          .shown[0];
      });
      expect(plain).toHaveLength(5);
      // A thenable takes one more microtask.
      expect(timed.filter((each) => each !== 2)).toEqual(plain.filter((each) => each !== 2));
      expect(timed).toHaveLength(5);
    },
  );
}
