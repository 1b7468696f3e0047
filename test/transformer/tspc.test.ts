import { expect, test } from "vitest";
import { tsconfig as buildConfig, LAZY_IMPORTS, LAZY_RESULT, plugin } from "../cli/build-suite.ts";
import { callsOf, Project } from "../support/project.ts";

const PLUGIN = { transform: "ts-timed/transformer" };

function tspc(project: Project, settings: object = {}, plugins: object[] = [PLUGIN]) {
  const common = { rootDir: "src", outDir: "dist", types: [], skipLibCheck: true, ignoreDeprecations: "6.0" };
  project.write({
    "tsconfig.json": { compilerOptions: { ...common, lib: ["es2015"], plugins, ...settings }, include: ["src"] },
  });
  return project.exec("node_modules/.bin/tspc", []);
}

test("type errors, declarations and untagged files are as without the plugin", () => {
  const project = new Project({
    "src/a.ts": "/** @timed */\nexport function f(n: number) { if (n) return 1; const s: string = n; return [s]; }",
    "src/b.ts": "export function g() { /* untouched */ return 1 }",
  });
  const build = (plugins: object[]) => ({
    ...tspc(project, { declaration: true, declarationMap: true, sourceMap: true }, plugins),
    files: ["a.d.ts", "a.d.ts.map", "b.js", "b.js.map"].map((file) => project.read(`dist/${file}`)),
  });
  const plain = build([]);
  expect(plain.stdout).toContain("src/a.ts(2,55): error TS2322");
  expect(build([PLUGIN])).toEqual(plain);
  expect(project.read("dist/a.js")).toContain("ts-timed/runtime");
});

test("a bad tag fails the build, and goes on failing in an incremental one", () => {
  const project = new Project({ "src/a.ts": "\n/** @timed evry=2 */ export function f() {}" });
  for (let build = 0; build < 2; build++) {
    const { status, stdout } = tspc(project, { incremental: true });
    expect(stdout).toMatch(/src\/a.ts\(2,12\): error .*did you mean `every`\?/);
    expect(status).not.toBe(0);
  }
});

test("a bad plugin option fails the build", () => {
  const { status, stdout } = tspc(new Project({ "src/a.ts": "" }), {}, [{ ...PLUGIN, auot: "all" }]);
  expect(stdout).toContain("did you mean `auto`?");
  expect(status).not.toBe(0);
});

test("script files keep their shared scope", () => {
  const project = new Project({
    "src/a.ts": "/** @timed */ function first() { return 1; }",
    "src/b.ts": "/** @timed */ function second() { return first(); } second();",
  });
  expect(tspc(project, { module: "none", outFile: "all.js", moduleResolution: "classic" })).toMatchObject({
    stdout: "",
  });
  project.node(["all.js"], { env: { TIMED: "json:t.json" } });
  expect(callsOf(project.rows("t.json"))).toEqual({ first: 1, second: 1 });
});

test("legacy decorators get the same function and metadata", () => {
  const project = new Project({
    "src/globals.d.ts": "declare const console: any;",
    "src/a.ts": `(Reflect as any).metadata = (key: string, value: any) => () => console.log(key, value);
      const see = (_: object, key: string, { value }: PropertyDescriptor) => console.log(key, value.name, value.length);
      const inject = (..._: unknown[]) => {};
      /** @timed */ class Service {
        constructor(@inject private base: number) {}
        @see /** @timed name=adds */ async add(@inject n: number, s?: string): Promise<number> { return this.base + n; }
      }
      new Service(1).add(2).then(console.log);`,
  });
  const output = (plugins: object[]) => {
    const settings = { module: "commonjs", experimentalDecorators: true, emitDecoratorMetadata: true };
    expect(tspc(project, settings, plugins)).toMatchObject({ stdout: "" });
    return project.node(["dist/a.js"], { env: { TIMED: "json:t.json" } }).stdout;
  };
  const plain = output([]);
  expect(plain).toContain("design:paramtypes");
  expect(output([PLUGIN])).toBe(plain);
  expect(callsOf(project.rows("t.json"))).toEqual({ "Service.constructor": 1, adds: 1 });
});

test("files as people save them give the same rows as clean ones", () => {
  const code =
    "// é\n\n/**\n * @timed name=größe by=größe\n */\nexport function f(größe: number) {\n  return größe;\n}\nf(1);\n";
  const utf16 = Buffer.from(`\uFEFF${code}`, "utf16le");
  const variants = {
    clean: code,
    "byte-order mark": `\uFEFF${code}`,
    CRLF: code.replaceAll("\n", "\r\n"),
    CR: code.replaceAll("\n", "\r"),
    "UTF-16 LE": utf16,
    "UTF-16 BE": Buffer.from(utf16).swap16(),
    "计时 é": code,
  };
  const names = Object.keys(variants);
  const config = { compilerOptions: { module: "commonjs", lib: ["es5"], types: [], plugins: [PLUGIN] } };
  const project = new Project({
    ...Object.fromEntries(Object.entries(variants).map(([name, content]) => [`my app/${name}.ts`, content])),
    "my app/main.ts": names.map((name) => `import "./${name}";`).join(""),
    "my app/tsconfig.json": Buffer.from(`\uFEFF// mine\r\n${JSON.stringify(config)}`, "utf16le"),
  });
  expect(project.exec("node_modules/.bin/tspc", ["-p", "my app"])).toMatchObject({ status: 0, stdout: "" });
  project.node(["my app/main.js"], { env: { TIMED: "json:t.json" } });
  expect(project.rows("t.json")).toMatchObject(
    names.map((name) => ({ file: `${name}.ts`, name: "größe", line: 6, by: 1 })),
  );
});

test("rewrites the extensions of imports in timed functions", () => {
  const options = { rewriteRelativeImportExtensions: true, allowJs: true, noCheck: true, ...plugin() };
  const project = new Project({ ...LAZY_IMPORTS, "tsconfig.json": buildConfig(options) });
  expect(project.exec("node_modules/.bin/tspc", [])).toMatchObject({ status: 0, stdout: "" });
  expect(project.node(["dist/main.js"], { env: { TIMED: "json:t.json" } })).toMatchObject(LAZY_RESULT);
  expect(project.rows("t.json")).toHaveLength(4);
});
