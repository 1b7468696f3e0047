// `timed run` prints what `tsc && node` prints, for the constructs whose output depends on the tsconfig or on types.
import { expect, test } from "vitest";
import type { Files } from "./build-suite.ts";
import type { Runner } from "./run-suite.ts";

const LEGACY = { experimentalDecorators: true, emitDecoratorMetadata: true };

/** The package's "type", and the compiler's options. */
const SETUPS: Record<string, [string | undefined, { target?: string; [option: string]: unknown }]> = {
  "no options": [undefined, {}],
  "CommonJS without interop": ["commonjs", { module: "commonjs", target: "es2017", esModuleInterop: false }],
  "Nest 10": [undefined, { ...LEGACY, module: "commonjs", target: "es2021", removeComments: true, declaration: true }],
  "nodenext as CommonJS": [
    "commonjs",
    { ...LEGACY, module: "nodenext", target: "es2022", strict: true, allowJs: true },
  ],
  "nodenext as modules": [
    "module",
    { module: "nodenext", target: "es2022", verbatimModuleSyntax: true, useDefineForClassFields: false },
  ],
  "a bundler's": [
    "module",
    { ...LEGACY, module: "esnext", moduleResolution: "bundler", target: "es2020", isolatedModules: true },
  ],
};
export const ALL_SETUPS = Object.keys(SETUPS);

const FILES = {
  "node_modules/callable/index.d.ts": "declare function f(): string; declare namespace f {} export = f;",
  "node_modules/callable/index.js": `const Module = require("module"), { require: real } = Module.prototype;
    let isHooked = false;
    Module.prototype.require = function (id) { isHooked = true; return real.call(this, id); };
    require("zlib");
    module.exports = () => [typeof require.cache, typeof require.extensions, isHooked].join();`,
  "node_modules/late/package.json": { type: "module", main: "index.js" },
  "node_modules/late/index.js": 'export default await "late";',
  "src/globals.d.ts": "declare const require: any, module: any, process: any;",
  "src/model.ts": `export enum Role { Admin = "admin" }
    export const enum Level { High = 3 }
    export class Store {}
    export interface Shape { sides: number }
    export let counter = 0;
    export function bump() { counter++; }`,
  "src/barrel.ts": 'export { Store } from "./model.js"; export type { Shape } from "./model.js";',
  "src/all.ts": 'export * from "./more/index.js";',
  "src/more/index.ts": 'export * from "../barrel.js"; export const more = 1;',
  "src/child.ts": 'const role: string = "child";\nconsole.log(role); export {};',
  "src/noisy.ts": 'console.log("noisy.ts has run"); export class Noisy {}',
  "src/lazy.ts": 'export default "lazy";',
  "src/script.ts": 'function mode(this: unknown) { return typeof this; }\nconsole.log("this in a script", mode());',
  "src/old.cts": 'exports.named = function named() { return typeof require.cache + require("callable")(); };',
  "src/main.ts": `import * as callable from "callable";
    import { Store, type Shape } from "./barrel.js";
    import { Level, Role, bump, counter } from "./model.js";
    import { Noisy } from "./noisy.js";
    import "./script.js";
    const types: string[] = [];
    (Reflect as any).metadata = (key: string, value: any) => () => {
      types.push(key + " " + [].concat(value).map((type: any) => type && type.name));
    };
    function mark(...args: any[]): any { types.push("decorated with " + args.length); }
    class Base { set kind(value: string) { types.push("setter"); } }
    @mark class Shop extends Base {
      // @ts-ignore
      kind = "shop";
      unset?: Noisy;
      @mark role: Role = Role.Admin;
      @mark maybe: string | null = null;
      constructor(public store: Store, shape?: Shape) { super(); }
      @mark async open(level: Level) { return Level.High + level; }
    }
    namespace Space { export const value = 1; }
    const checks: Record<string, () => unknown> = {
      fields: () => Object.keys(new Shop(new Store())),
      types: () => types,
      method: () => new Shop(new Store()).open(1 as number),
      namespace: () => Space.value,
      comment: () => JSON.stringify(\`text\n//# sourceMappingURL=in-a-template.map\n\`),
      binding: () => (bump(), counter),
      interop: () => (callable as any)(),
      main: () => [require.main === module, module.id],
      lazy: () => import("./lazy.js").then((lazy) => JSON.stringify(lazy.default)),
      star: () => import("./all.js").then((all) => [typeof all.Store, all.more]),
      child: () => import("node:child_process" as string).then(({ spawnSync }) =>
        String(spawnSync(process.execPath, [process.argv[1].replace(/main.\\w+$/, "child.js")]).stdout)),
      late: () => import("late" as string).then((late) => late.default),
      old: () => import("./old.cjs" as string).then((old) => old.named()),
      async: () => (async () => {}).constructor.name,
    };
    async function main() {
      for (const name of Object.keys(checks)) {
        try { console.log(name, await checks[name]()); } catch (error) { console.log(name, (error as Error).name); }
      }
    }
    let first: string | undefined;
    process.nextTick(() => { first = first || "tick"; });
    Promise.resolve().then(() => console.log("first comes a", first || "microtask"));
    main();`,
};

export function differentialTests(newRunner: (files: Files) => Runner, setups: string[]) {
  test.each(setups)("prints what tsc's output does, with the tsconfig of %s", (setup) => {
    const [type, options] = SETUPS[setup];
    // The default library holds the DOM, which takes longer to read than all the rest of a build.
    const lib = [options.target ?? "es2020"];
    const compilerOptions = { ...options, lib, outDir: "out", rootDir: "src", types: [], skipLibCheck: true };
    const runner = newRunner({ "package.json": { type }, "tsconfig.json": { compilerOptions, include: ["src"] } });
    const { project, node } = runner;
    project.write(FILES);
    const { calls, ...timed } = runner.measure(["src/main.ts"]);
    project.exec(node, ["--max-opt=1", "node_modules/typescript/lib/tsc.js"]);
    const built = project.exec(node, ["out/main.js"]);
    expect(built.stdout, built.stderr).toMatch(/^method 4$.*^async /ms);
    expect(timed.stdout, timed.stderr).toBe(built.stdout);
    expect(timed.stderr).not.toContain("timed");
    expect(calls).toMatchObject({ main: 1, "Shop.open": 1, bump: 1, mode: 1 });
  });
}

/** Where `tsc && node` would fail, and the user's own tools do not. */
export function projectTests(newRunner: (files: Files) => Runner) {
  test.each(["module", "commonjs"])("follows paths and imports to their sources, in a package of type %s", (type) => {
    const compilerOptions = {
      module: "nodenext",
      lib: ["es5"],
      outDir: "dist",
      rootDir: "src",
      paths: { "@/*": ["./src/*"] },
    };
    const runner = newRunner({
      "package.json": { type, imports: { "#db": "./dist/db.js" } },
      "tsconfig.json": { compilerOptions },
      "dist/db.js": "throw new Error('stale output');",
      "src/db.ts": "export function query() { return 1; }",
      "src/main.ts": 'import { query } from "#db"; import("@/db.js").then((db) => console.log(query() + db.query()));',
    });
    expect(runner.measure(["src/main.ts"])).toMatchObject({ stdout: "2\n", stderr: "", calls: { query: 2 } });
  });

  test.each(["module", "commonjs"])(
    "leaves #imports to Node's conditions, built or not, in a package of type %s",
    (type) => {
      const imports = {
        "#store": { node: "./out/node.js", default: "./out/browser.js" },
        "#config": { development: "./out/dev.js", default: "./out/prod.js" },
      };
      const compilerOptions = {
        module: "esnext",
        moduleResolution: "bundler",
        lib: ["es5"],
        outDir: "out",
        rootDir: "src",
      };
      const runner = newRunner({
        "package.json": { type, imports },
        "tsconfig.json": { compilerOptions },
        ...Object.fromEntries(
          ["node", "browser", "dev", "prod"].map((name) => [`src/${name}.ts`, `export const name = "${name}";`]),
        ),
        "src/main.ts":
          'import { name } from "#store"; import("#con" + "fig").then((config) => console.log(name, config.name));',
      });
      const run = runner.measure(["src/main.ts"], { env: { NODE_OPTIONS: "--conditions=development" } });
      expect(run.stdout, run.stderr).toBe("node dev\n");
    },
  );

  test.each(["module", "commonjs"])(
    "takes the compiler's default module, and a folder's name for the folder, in type %s",
    (type) => {
      const runner = newRunner({
        "package.json": { type },
        "tsconfig.json": { compilerOptions: { lib: ["es5"], types: [] } },
        "user.ts": 'export const from = "file";',
        "user/index.ts": 'export const from = "folder";',
        "user/part.ts": 'export { from as dot } from ".";',
        "main.ts":
          'import { from } from "./user/"; import { dot } from "./user/part"; import "./required"; console.log(from, dot);',
        "required.ts": `console.log(${type === "module" ? '"main"' : 'require("./vendor")'});`,
        "vendor/package.json": { main: "real.js" },
        "vendor/real.js": 'module.exports = "main";',
        "vendor/index.js": 'module.exports = "index";',
      });
      const run = runner.measure(["main.ts"]);
      expect(run.stdout, run.stderr).toBe("main\nfolder folder\n");
    },
  );

  test("with no tsconfig, keeps text that looks like the compiler's empty export", () => {
    const runner = newRunner({
      "main.ts": 'import os from "node:os"; console.log(typeof os, `\nexport {};\n`.length);',
    });
    expect(runner.measure(["main.ts"]).stdout).toBe("object 12\n");
  });

  test("refuses another transformer before anything runs, and warns of a search for its own .js files", () => {
    const config = (transform: string) => ({
      compilerOptions: { module: "commonjs", lib: ["es5"], plugins: [{ transform }] },
    });
    const runner = newRunner({
      "tsconfig.json": config("typia/lib/transform"),
      "main.ts": '\nconsole.log(__dirname + "/entity/*.js");',
    });
    expect(runner.run(["--out", "out.json", "main.ts"])).toMatchObject({
      ...{ status: 2, stdout: "" },
      stderr: expect.stringMatching(
        /^timed: tsconfig.json has the transformer "typia\/lib\/transform".*TIMED_BUILD=off.*\n$/,
      ),
    });
    expect(runner.project.list()).not.toContain("out.json");
    runner.project.write({ "tsconfig.json": config("typescript-transform-paths") });
    expect(runner.run(["main.ts"])).toMatchObject({
      status: 0,
      stderr: expect.stringContaining("main.ts:2 searches for .js files"),
    });
  });

  test("runs a child with an environment of its own, and writes nothing into the project", () => {
    const runner = newRunner({
      "child.ts": "/** @timed */ function child(n: number) { console.log(n); }\nchild(1);",
      "main.ts": 'require("child_process").fork(__dirname + "/child.js", { env: { TMPDIR: process.env.TMPDIR } });',
    });
    const files = runner.project.list();
    expect(runner.run(["main.ts"])).toMatchObject({
      stdout: "1\n",
      stderr: expect.stringMatching(/^timed: main.ts gave a Node process .* without our NODE_OPTIONS/m),
    });
    expect(runner.project.list()).toEqual(files);
  });

  test("takes the options of the referenced project that lists the file, and compiles files that none lists", () => {
    const runner = newRunner({
      "tsconfig.json": { files: [], references: [{ path: "./tsconfig.app.json" }] },
      "tsconfig.app.json": {
        compilerOptions: {
          composite: true,
          module: "commonjs",
          target: "es2022",
          lib: ["es5"],
          useDefineForClassFields: false,
        },
        include: ["src"],
      },
      "src/broken.ts": "let a: = 1;",
      "src/main.ts": `class A { unset?: 1 }
        console.log(Object.keys(new A()), ["one", "two"].map((name) => require("../plugins/" + name).run()));
        console.log(require("../plugins"), require("../plugins/types.d.ts"));`,
      "plugins.json": "3",
      "plugins/index.ts": "export = 4;",
      "plugins/types.d.ts": "declare const a: 1;",
      "plugins/one.ts": 'import { two } from "./shared"; export function run(): number { return two - 1; }',
      "plugins/two.ts": 'import { two } from "./shared"; export function run(): number { return two; }',
      "plugins/shared.ts": "export const two = 2;",
    });
    expect(runner.measure(["src/main.ts"])).toMatchObject({ stdout: "[] [ 1, 2 ]\n3 {}\n", status: 0 });
  });
}
