import ts from "typescript";
import { expect, test } from "vitest";
import { transform, transpile } from "../support/front-ends.ts";
import { callsOf, Project } from "../support/project.ts";

const PROGRAM = `
  /** @timed */ class Base { constructor(public size: number) {} }
  /** @timed capture */ export class Cart extends Base {
    items = [1, 2];
    constructor(private extra: number) { super(3); if (extra > 9) return; this.size++; }
    get total() { for (const item of this.items) { const read = () => item; if (read() > 1) return read() + this.extra; } return 0; }
    async load(n = 1, ...rest: number[]) { await 0; return Promise.resolve(n + rest.length + this.size); }
    *each() { yield* this.items; }
    async *stream() { yield await this.load(); }
    field = () => this.size;
  }
  (async () => {
    const cart = new Cart(5);
    const seen = [cart.total, await cart.load(1, 2), cart.field(), new Cart(10).size, ...cart.each()];
    for await (const value of cart.stream()) seen.push(value);
    console.log(seen.join());
  })();`;

const CALLS = {
  ...{ "Base.constructor": 2, "Cart.constructor": 2, "Cart.get total": 1, "Cart.load": 2 },
  ...{ "Cart.each": 1, "Cart.stream": 1, "Cart.field": 1 },
};

/** Just enough of each loader to start one module. */
const LOADERS: Record<string, string> = {
  amd: 'const define = (ids, body) => body(...ids.map((id) => id === "require" ? require : id === "exports" ? {} : require(id)));',
  system: `const System = { register(ids, declare) { const { setters, execute } = declare((_, value) => value, {});
    ids.forEach((id, index) => setters[index](require(id))); execute(); } };`,
};
const AS_MODULES = ["es2015", "es2020", "es2022", "esnext", "preserve"];

test.each([
  ...["none", "commonjs", "amd", "umd", "system", "node16", "node20", "nodenext", ...AS_MODULES].map((module) => ({
    module,
  })),
  ...["es5", "es2015", "es2017", "esnext"].map((target) => ({ module: "commonjs", target, downlevelIteration: true })),
  { module: "commonjs", removeComments: true, isolatedModules: true, useDefineForClassFields: false },
  { module: "commonjs", esModuleInterop: false },
  { module: "esnext", verbatimModuleSyntax: true },
])("%j", (settings) => {
  const { options, errors } = ts.convertCompilerOptionsFromJson(settings, ".");
  expect(errors).toEqual([]);
  const file = AS_MODULES.includes(settings.module) ? "main.mjs" : "main.cjs";
  const project = new Project({
    [file]: (LOADERS[settings.module] ?? "") + transpile(PROGRAM, "main.ts", {}, options),
  });
  expect(project.node([file], { env: { TIMED: "json:t.json" } })).toMatchObject({
    stdout: "7,6,4,3,1,2,5\n",
    stderr: "",
  });
  expect(callsOf(project.rows("t.json"))).toEqual(CALLS);
  expect(project.rows("t.json").filter(({ errors }) => errors > 0)).toEqual([]);
});

const LOWERED = `
  /** @timed */ async function retry() {
    for (let i = 0; i < 3; i++) if ((await i) === 1) return "ok";
    throw new Error("gave up");
  }
  /** @timed */ async function find(xs: number[]) {
    await 0;
    for (const x of xs) if ([2].some((y) => y === x)) return "found";
    return "missing";
  }
  /** @timed */ async function findLater(xs: number[]) {
    for (const x of xs) { await 0; if ([2].some((y) => y === x)) return "found later"; }
    return "missing";
  }
  /** @timed */ async function choose(n: number) { switch (n) { case 1: await 0; return "one"; } return "other"; }
  /** @timed */ function* steps() { yield 1; throw "from generator"; }
  /** @timed capture */ async function captured() { await 0; throw "from capture"; }
  const all = [retry(), find([1, 2]), findLater([1, 2]), choose(1), (async () => [...steps()])(), captured()];
  Promise.all(all.map((each) => each.catch(String))).then((results) => console.log(results.join()));`;

test.each(["the transformer", "transform"])("async functions and generators compiled for ES5, after %s", (way) => {
  const settings = { target: ts.ScriptTarget.ES5, module: ts.ModuleKind.CommonJS, downlevelIteration: true };
  const code =
    way === "transform"
      ? transpile(transform(LOWERED, "main.cts").code, "main.ts", undefined, settings)
      : transpile(LOWERED, "main.ts", {}, settings);
  expect(new Project({ "main.cjs": code }).node(["main.cjs"], { env: { TIMED: "quiet" } })).toMatchObject({
    stdout: "ok,found,found later,one,from generator,from capture\n",
    stderr: "",
  });
});
