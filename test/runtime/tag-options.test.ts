import { describe, expect, test } from "vitest";
import { FRONT_ENDS } from "../support/front-ends.ts";
import { run } from "../support/programs.ts";
import { callsOf } from "../support/project.ts";

describe.each(FRONT_ENDS)("%s", (frontEnd) => {
  const go = (code: string, timed?: string) =>
    run(
      { "main.mts": `import { addSink, report, reset } from "ts-timed"; addSink; report; reset;\n${code}` },
      { frontEnd, timed },
    );

  test("name and off", () => {
    const { rows } = go(`/** @timed name="load user" */ function a() {}
      /** @timed name='</script>"\\' */ function b() {}
      /** @timed name=Shop */ class C { one() {} /** @timed off */ two() {} /** @timed name=db.load */ three() {} }
      a(); b(); new C().one(); new C().two(); new C().three();`);
    expect(callsOf(rows)).toEqual({ "load user": 1, '</script>"\\': 1, "Shop.one": 1, "db.load": 1 });
  });

  test("await changes nothing in Node", () => {
    const { row, shown } =
      go(`const later = async (value) => { await turn(); tick(5); if (!value) throw "no"; return value; };
      /** @timed await */ function waits(value) { return later(value); }
      /** @timed await */ function same(value) { return value; }
      show(await waits(1)); show(await waits(0).catch((error) => error));
      const lazy = { then() { show("ran"); } }, promise = later(1);
      show([same(lazy) === lazy, same(promise) === promise, same(2)]);`);
    expect(shown).toEqual([1, "no", [true, true, 2]]);
    expect(row("waits")).toMatchObject({ calls: 2, errors: 1, totalMs: 10, selfMs: null });
  });

  test("log and unit", () => {
    const { printed, shown } = go(`/** @timed log */ function loadUser(fails) { tick(12.3); if (fails) throw 1; }
      /** @timed log unit=s */ function inSeconds() { tick(250); }
      for (let i = 0; i < 5; i++) attempt(() => loadUser(i === 4));
      inSeconds(); show(report());`);
    expect(printed).toEqual([
      ...Array(4).fill("loadUser took 12.3 ms"),
      "loadUser took 12.3 ms (threw)",
      "inSeconds took 0.250 s",
    ]);
    expect(shown[0]).toMatch(/inSeconds +1 +0 +0.250 s/);
  });

  test("every", () => {
    const { row, shown } = go(`/** @timed every=100 */ function work(i) { tick(2); if (i % 10 === 5) throw 1; }
      /** @timed every=10 */ async function later() { await 0; tick(1); }
      /** @timed every=7 */ function down(n) { tick(1); if (n) down(n - 1); }
      /** @timed */ function outer() { tick(1); for (let i = 0; i < 250; i++) attempt(() => work(i)); }
      const seen = []; addSink({ end: ({ index }) => seen.push(index) }, { match: "work" });
      outer(); for (let i = 0; i < 25; i++) { await later(); down(9); }
      show(seen); show(report());`);
    expect(shown[0]).toEqual([1, 101, 201]);
    expect(row("work")).toMatchObject({ calls: 250, errors: 25, totalMs: 500, meanMs: 2 });
    expect(row("later")).toMatchObject({ calls: 25, totalMs: 25, selfMs: null });
    expect(row("down")).toMatchObject({ calls: 250, totalMs: 250 });
    expect(row("outer")).toMatchObject({ totalMs: 501, selfMs: 1 });
    expect(shown[1]).toMatch(/^work +250 +25 +~500 ms/m);
    expect(shown[1]).toMatch(/^outer +1 +0 +501 ms +~1.00 ms/m);
  });

  test("every does not multiply a cold first call", () => {
    const { row } = go(`/** @timed every=100 */ function plain(ms) { tick(ms); }
      /** @timed every=100 */ async function later(ms) { tick(ms); }
      /** @timed every=100 await */ function waits(ms) { return Promise.resolve().then(() => tick(ms)); }
      const lengths = [1001, ...Array(249).fill(1)];
      /** @timed */ function outer() { tick(7); lengths.forEach(plain); }
      outer(); await Promise.all(lengths.map(later)); for (const ms of lengths) await waits(ms);`);
    for (const name of ["plain", "later", "waits"]) expect(row(name)).toMatchObject({ totalMs: 1250, meanMs: 5 });
    expect([row("plain")?.selfMs, row("outer")?.selfMs]).toEqual([1250, 7]);
  });

  test("slow", () => {
    const { row, printed } = go(`/** @timed slow=50ms */ function work(ms) { tick(ms); }
      for (const ms of [50, 60, 70, 80, 1000]) work(ms);`);
    expect(row("work")).toMatchObject({ calls: 5, slow: 4 });
    expect(printed).toEqual([
      "work took 60.0 ms (slow: over 50.0 ms)",
      "work took 1.00 s (slow: over 50.0 ms; 2 more since the last line)",
    ]);
  });

  test("by", () => {
    const { rows } = go(`/** @timed by=rows.length */ function sort(rows) { rows?.push?.(0); }
      /** @timed by=id */ const find = ({ user: { id } }) => id;
      class Base {}
      class Cart extends Base {
        kind = "gift"; #size = 3;
        /** @timed by=this.kind */ constructor() { super(); }
        /** @timed by=this.kind */ add() {}
        /** @timed by=this.#size */ count() {}
        /** @timed by=this.total */ get total() { return 9; }
      }
      sort([1]); sort([1]); sort([1, 2]); sort(); sort({ get length() { throw 1; } });
      find({ user: { id: "ann" } }); find({ user: { id: { toString() { throw 1; } } } });
      const cart = new Cart(); cart.add(); cart.count(); cart.count.call(null); cart.total;`);
    expect(callsOf(rows)).toEqual({
      ...{ "sort [1]": 2, "sort [2]": 1, "sort [undefined]": 1, "sort [(unreadable)]": 1 },
      ...{ "find [ann]": 1, "find [(object)]": 1, "Cart.constructor [(unreadable)]": 1, "Cart.add [gift]": 1 },
      ...{ "Cart.count [3]": 1, "Cart.count [(unreadable)]": 1, "Cart.get total [9]": 1 },
    });
  });

  test("by keeps 100 values, until a reset", () => {
    const program = "/** @timed by=n */ function f(n) {} for (let n = 0; n < 150; n++) f(n);";
    const { rows } = go(program);
    expect(rows).toHaveLength(101);
    expect(rows[100]).toMatchObject({ by: "(other)", calls: 50 });
    expect(callsOf(go(`${program} reset(); f(149);`).rows)).toEqual({ "f [149]": 1 });
  });

  test("labels, from a class and its member", () => {
    const { rows, shown } = go(`/** @timed label.team=billing label.tier=1 */
      class A { /** @timed label.tier="top one" label.__proto__=x */ pay() {} }
      addSink({ end: (call) => show(call.labels) }); new A().pay();`);
    const labels = JSON.parse('{ "team": "billing", "tier": "top one", "__proto__": "x" }');
    expect([shown[0], rows[0].labels].map(Object.entries)).toEqual([labels, labels].map(Object.entries));
  });

  test("capture", () => {
    const { shown } = go(`/** @timed capture */ function add(a, b) { if (!a) throw "bad"; return a + b; }
      /** @timed capture */ const pick = async ({ id }, ...rest) => Promise.resolve(id);
      /** @timed capture */ function* count(n) { yield n; return "end"; }
      /** @timed */ function secret(password) { return password; }
      addSink({ end: ({ args, result, error }) => show({ args, result, error }) });
      add(1, 2, 3); attempt(() => add(0)); await pick({ id: 4 }, 5); [...count(6)]; secret("x");`);
    expect(shown).toEqual([
      { args: [1, 2, 3], result: 3 },
      { args: [0], error: "bad" },
      { args: [{ id: 4 }, 5], result: 4 },
      { args: [6], result: "end" },
      {},
    ]);
  });

  test("all options at once", () => {
    const { rows, printed } = go(`/** @TIMED name=x await log unit=us every=2 slow=1ms by=n label.a=b capture - why */
      function f(n) { return turn().then(() => tick(2)); }
      for (const n of [1, 1, 1, 2]) await f(n);`);
    expect(rows).toMatchObject([
      { name: "x", by: 1, calls: 3, slow: 3, totalMs: 6, labels: { a: "b" } },
      { name: "x", by: 2, calls: 1 },
    ]);
    expect(printed[0]).toBe("x [1] took 2000 us");
  });
});
