// A constructor whose `super()` stands outside our `try`, on a clock that only the program moves.
import { expect, test } from "vitest";
import { compileLater } from "../support/compilers.ts";
import { Project } from "../support/project.ts";

const PROGRAM = `import { addSink } from "ts-timed";
  const ended = [];
  addSink({ end: ({ name, failed }) => ended.push(name + (failed ? " threw" : "")) }, { match: "Child.*" });
  class Base { constructor(fails) { work(1); if (fails) throw new Error("from the base"); } }
  class Child extends Base { /** @timed TAG */ constructor(public fails: boolean) { super(fails); work(2); } }
  const attempt = (fails) => { try { new Child(fails); } catch {} };
  /** @timed */ function sibling() { work(10); }
  /** @timed */ function caller() { attempt(true); work(100); sibling(); attempt(false); }
  /** @timed */ async function pausing() { attempt(true); work(1000); await 0; }
  attempt(false); caller(); await pausing();
  attempt(true); sibling(); await 0;
  console.log(ended.join());`;

function run(tag: string) {
  const project = new Project({
    "setup.cjs": "let clock = 1; performance.now = () => clock; globalThis.work = (ms) => { clock += ms; };",
    "main.mjs": compileLater("oxc-es2022", PROGRAM.replace("TAG", tag), "main.mts", {}),
  });
  const { stdout, stderr } = project.node(["--require", "./setup.cjs", "main.mjs"], { env: { TIMED: "json:t.json" } });
  expect(stderr).toBe("");
  return { stdout, rows: Object.fromEntries(project.rows("t.json").map((row) => [row.name, row])) };
}

test("the base's time is in the figure, and its throw is counted at no cost to other rows", () => {
  const { stdout, rows } = run("");
  expect(stdout.replaceAll("Child.constructor", "new")).toBe("new,new,new threw,new threw,new threw\n");
  expect(rows).toMatchObject({
    "Child.constructor": { calls: 5, errors: 3, totalMs: 6, maxMs: 3 },
    sibling: { calls: 2, selfMs: 20 },
    caller: { totalMs: 114, selfMs: 101 },
    pausing: { selfBusyMs: 1001 },
  });
});

test.each(["every=2", "every=auto", "by=fails.none slow=1s"])("calls and errors stay exact with %s", (tag) => {
  expect(run(tag).rows["Child.constructor"]).toMatchObject({ calls: 5, errors: 3 });
});

test("a function that is declared beside a `var` of its name is still hoisted", () => {
  const code = `class Child extends Object {
    /** @timed */ constructor(public size: number) { super(); console.log(typeof k); var k; function k() {} }
  } new Child(1);`;
  const project = new Project({ "main.mjs": compileLater("oxc-es2022", code, "main.mts", {}) });
  expect(project.node(["main.mjs"]).stdout).toBe("function\n");
});

test("`super()` in parentheses stays where Oxc finds it", () => {
  const code = `class Child extends Object { /** @timed */ constructor(public size: number) { (super()); } }
    console.log(new Child(1).size);`;
  const project = new Project({ "main.mjs": compileLater("oxc-es2022", code, "main.mts", {}) });
  expect(project.node(["main.mjs"]).stdout).toBe("1\n");
});
