// The time to load each package, on every Node.
import { expect, test } from "vitest";
import type { Files } from "../cli/build-suite.ts";
import type { Runner } from "../cli/run-suite.ts";

/** The packages spin on the real clock. Our own work during a spin, such as collecting samples, comes off its time. */
const spin = (ms: number) => `for (const end = performance.now() + ${ms}; performance.now() < end; );`;
const packageOf = (name: string, type: string, files: Record<string, string>) =>
  Object.fromEntries(
    Object.entries({ ...files, "package.json": JSON.stringify({ name, type, main: "index.js" }) }).map(
      ([file, text]) => [`app/node_modules/${name}/${file}`, text],
    ),
  );

const PACKAGES = {
  ...packageOf("outer", "commonjs", {
    "index.js": `try { require("./broken.js"); } catch {} require("inner"); require("./part.js");`,
    "broken.js": "throw new Error();",
    "part.js": "",
  }),
  ...packageOf("inner", "commonjs", { "index.js": spin(600) }),
  ...packageOf("modern", "module", { "index.js": `import "./part.js"; import "waiting";`, "part.js": spin(600) }),
  ...packageOf("waiting", "module", { "index.js": "" }),
  ...packageOf("eager", "module", { "index.js": `${spin(600)} await 0;` }),
  ...packageOf("asleep", "module", {
    "index.js": "Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 600);",
  }),
  ...packageOf("late", "module", { "index.js": "await new Promise((resolve) => setTimeout(resolve, 600));" }),
};
/** We take far longer to instrument this than Node takes to load it. */
const LARGE = Array.from({ length: 6000 }, (_, n) => `export function f${n}(a) { return a + ${n}; }`).join("\n");

export function loadingTests(newRunner: (files: Files) => Runner) {
  function loadingOf(files: Files, args: string[]) {
    const runner = newRunner({ ...PACKAGES, ...files });
    const { project } = runner;
    expect(runner.measure(args, { cwd: project.path("app") })).toMatchObject({ status: 0 });
    const { loading } = JSON.parse(project.read("out.json"));
    const report = project.timed(["report", "out.json"]).stdout;
    return { report, ...Object.fromEntries(loading.map((each) => [each.package ?? "yours", each])) };
  }
  const SPUN = expect.toSatisfy((ms) => ms >= 400 && ms < 1200);
  const QUICK = expect.toSatisfy((ms) => ms >= 0 && ms < 400);

  test("loading goes to the package that holds a module, with the project's first import of it", () => {
    const loading = loadingOf(
      {
        "app/main.mjs": `// import "modern";\nimport "./large.mjs";\nimport "modern";\n${spin(600)}\nawait import("late");`,
        "app/large.mjs": `import "outer";\n${LARGE}`,
      },
      ["main.mjs"],
    );
    expect(loading).toMatchObject({
      inner: { files: 1, ms: SPUN, importedAt: { file: "large.mjs", line: 1 } },
      outer: { files: 3, ms: QUICK },
      modern: { files: 2, ms: SPUN, importedAt: { file: "main.mjs", line: 3 } },
      waiting: { files: 1, ms: QUICK },
      late: { ms: SPUN, importedAt: { file: "main.mjs", line: 5 } },
      yours: { files: 2, ms: QUICK },
    });
    expect(loading.report).toMatch(/^Loading packages took [\d.]+ s: .*modern \d+ ms \(main.mjs:3\)/m);
  });

  test("a CommonJS program has it too, also with no profile", () => {
    const main = `${spin(600)}\nfunction later() {\n  require("outer");\n}\nsetTimeout(later, 600);`;
    expect(loadingOf({ "app/main.cjs": main }, ["--no-profile", "main.cjs"])).toMatchObject({
      inner: { files: 1, ms: SPUN, importedAt: { file: "main.cjs", line: 3 } },
      outer: { files: 3, ms: QUICK },
      yours: { files: 1, ms: QUICK },
    });
  });

  test("a package is not blamed for other work that comes before its evaluation", () => {
    const main = `import "eager"; import "waiting";\nawait import("asleep");`;
    expect(loadingOf({ "app/main.mjs": main }, ["main.mjs"])).toMatchObject({
      eager: { ms: SPUN },
      waiting: { ms: QUICK },
      asleep: { ms: SPUN },
    });
    const started = `const loaded = import("waiting");\n${spin(600)}\nawait loaded;`;
    expect(loadingOf({ "app/main.mjs": started }, ["main.mjs"]).waiting).toMatchObject({ ms: QUICK });
  });

  test("a module that ends too early fails as it does untimed", () => {
    const runner = newRunner({
      "condition.mjs": "if (true)\n",
      "object.mjs": "export default {\n",
      "function.mjs": "export function f() {\n",
      "app/node_modules/cut/index.mjs": "if (true)\n",
      "main.mjs": `for (const name of ["condition", "object", "function"]) await import(\`./\${name}.mjs\`).catch((error) => console.log(error.message));
        await import("./app/node_modules/cut/index.mjs").catch((error) => console.log(error.name));`,
    });
    expect(runner.measure(["main.mjs"]).stdout).toBe(`${"Unexpected end of input\n".repeat(3)}SyntaxError\n`);
  });

  test("a loader for another language gets its file's text as it is", () => {
    const runner = newRunner({
      "note.txt": "text",
      "loader.mjs": `export async function load(url, context, next) {
        if (!url.endsWith(".txt")) return next(url, context);
        const { source } = await next(url, { format: "module" });
        return { format: "module", source: "export default " + JSON.stringify(String(source)), shortCircuit: true };
      }`,
      "main.mjs": `(await import("node:module")).register("./loader.mjs", import.meta.url);
        console.log((await import("./note.txt")).default);`,
    });
    expect(runner.measure(["main.mjs"]).stdout).toBe("text\n");
  });
}
