// One marker in every place from which text could reach a file, and a search of every output for it.
import fs from "node:fs";
import { gunzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { FORMATS } from "../../cli/report/render.ts";
import { Project } from "../support/project.ts";

const MARKER = "hunter2";

/** Long enough for the sampler to see the function that does it. */
const WORK = "for (const end = performance.now() + 25; performance.now() < end; );";

const MAIN = `import fs from "node:fs";
import vm from "node:vm";
import { exec } from "node:child_process";
import { addSink } from "ts-timed";
import { metricProducer, spanSink } from "ts-timed/otel";
import { prometheusText } from "ts-timed/prometheus";

const spans = [];
/** @timed off */
const tracing = {
  active() {}, getSpan() {}, setSpan() {}, setStatus() {}, end() {},
  getTracer: () => tracing,
  startSpan: (name, options) => spans.push([name, options]) && tracing,
};
addSink(spanSink({ context: tracing, trace: tracing }));

const call = (...args) => args.findLast((arg) => typeof arg === "function")?.();
const app = { get: call }, cache = app, http = app, db = { connect: call, on: call, command: call };
app.get("/orders?key=${MARKER}", () => call(() => {}));
cache.get("${MARKER}", () => call(() => {}));
cache.get("/${MARKER}", (error, value) => {});
http.get("https://user:${MARKER}@host/?token=${MARKER}", (response) => {});
db.connect(\`postgres://admin:${MARKER}@db/x\`, function connected() {});
db.on("redis://:${MARKER}@db", () => {});
db.command("AUTH ${MARKER}", () => {});
await new Promise((done) => exec("echo -p${MARKER}", () => done()));
await new Promise((done) => fs.readFile("/home/${MARKER}/key", () => done()));

const keyed = {
  [String("${MARKER}")]() { ${WORK} },
  [\`\${0 /* ${MARKER} */}\`]() { ${WORK} },
  [process.env.SECRET + "!"]() { ${WORK} },
  "https://host/${MARKER}": { nested() { ${WORK} } },
};
keyed["admin:${MARKER}@db"] = function () { ${WORK} };
for (const each of Object.values(keyed)) (each.nested ?? each)();

/** @timed lines capture - ${MARKER} */
async function charge(key = "${MARKER}") { // ${MARKER}
  "use ${MARKER}";
  await call('${MARKER}', /${MARKER}"/g, /* ${MARKER} */ { "${MARKER}": \`${MARKER} \${key} ${MARKER}
    ${MARKER}\` }); await keyed["${MARKER}"];
  "${MARKER}".trim();
  throw new Error(key);
}
await charge(process.argv.at(-1)).catch(() => {});

const generated = \`(function \${process.env.SECRET}() { ${WORK} })();\`;
(0, eval)(generated);
(0, eval)(generated + "//# sourceURL=/home/${MARKER}/template.js");
vm.runInThisContext(generated, { filename: "${MARKER}" });
await import("data:text/javascript," + generated);
for (let i = 0; i < 3; i++) new RegExp(\`(a+)+\${process.env.SECRET}\`).test("a".repeat(20));

await import("./query.mjs?token=${MARKER}");
await import("./mapped.mjs");
for (const file of ["loose.mjs", "tool/index.mjs", "node_modules/global/index.mjs"]) await import("../${MARKER}/" + file);

fs.writeFileSync("out/prometheus.txt", prometheusText());
fs.writeFileSync("out/otel.txt", JSON.stringify([await metricProducer().collect(), spans]));
fs.writeFileSync("out/devtools.txt", JSON.stringify(performance.getEntriesByType("measure")));
`;

const MAPPED_SOURCES = [
  "view.tsx",
  `/home/${MARKER}/a.ts`,
  `../${MARKER}/b.ts`,
  `https://user:${MARKER}@host/c.ts?token=${MARKER}`,
  `webpack://app/./d.ts?${MARKER}`,
  `webpack://app/../../${MARKER}/e.ts`,
  `webpack:////home/${MARKER}/f.ts`,
  `data:text/plain,${MARKER}.ts`,
];
const VIEW = `(async () => { await <a title="${MARKER}">${MARKER}</a>; })();`;

const FILES = {
  "app/package.json": {},
  "app/out/.keep": "",
  "app/main.mjs": MAIN,
  "app/query.mjs": `(function query() { ${WORK} })();`,
  "app/d.ts": "",
  "app/view.tsx": VIEW,
  // Each line leads to the first line of the next source.
  "app/mapped.mjs": `${MAPPED_SOURCES.map(() => `(async () => { await 0; ${WORK} })();\n`).join("")}//# sourceMappingURL=mapped.map`,
  "app/mapped.map": {
    version: 3,
    sources: MAPPED_SOURCES,
    sourcesContent: [VIEW],
    names: [],
    mappings: MAPPED_SOURCES.map((_, index) => (index ? "ACAA" : "AAAA")).join(";"),
  },
  [`${MARKER}/loose.mjs`]: `(function loose() { ${WORK} })();`,
  [`${MARKER}/tool/package.json`]: { name: "tool" },
  [`${MARKER}/tool/index.mjs`]: `(function tool() { ${WORK} })();`,
  [`${MARKER}/node_modules/global/index.mjs`]: `(function global() { ${WORK} })();`,
};

test("no output holds what the program was given or quotes, or a path outside the project", () => {
  const project = new Project(FILES);
  const [cwd, env] = [project.path("app"), { SECRET: MARKER }];
  function timed(name: string, args: string[]) {
    const { status, stdout, stderr } = project.timed(args, { cwd, env });
    expect(status, stderr).toBe(0);
    project.write({ [`app/out/${name}.printed`]: stdout + stderr });
  }
  const program = ["main.mjs", `--token=${MARKER}`];
  const TIMED = "table,tree,lines,log,devtools,json:out/own.json,ndjson:out/calls.ndjson,trace:out/trace.json";
  timed("sampled", ["run", "--auto", "none", "--out", "out/sampled.json", ...program]);
  timed("command", ["run", "--out", "out/command.html", "--", "node", "-e", `(function ${MARKER}() { ${WORK} })()`]);
  timed("page", ["run", "--out", "out/run.html", project.path("app/main.mjs"), `--token=${MARKER}`]);
  timed("overview", ["run", ...program]);
  timed("run", ["run", "--include", "..", "--out", "out/run.json", ...program]);
  const words = project.node(["--import", "ts-timed/register", ...program], {
    cwd,
    env: { ...env, TIMED, TIMED_AUTO: "all" },
  });
  project.write({ "app/out/words.printed": words.stderr });
  for (const format of Object.keys(FORMATS))
    timed(format, ["report", "out/run.json", "out/sampled.json", "--format", format, "--out", `out/report.${format}`]);
  timed("redirected", ["report", "out/run.json", "--format", "lines"]);
  timed("compare-table", ["compare", project.path("app/out/run.json"), "out/run.json"]);
  for (const format of ["markdown", "json"])
    timed(`compare-${format}`, ["compare", "out/run.json", "out/run.json", "--format", format]);

  const outputs = Object.fromEntries(
    project.list("app/out").map((file) => {
      const bytes = fs.readFileSync(project.path(`app/out/${file}`));
      return [file, String(file === "report.pprof" ? gunzipSync(bytes) : bytes)];
    }),
  );
  const leak = new RegExp(`.{0,40}(?:${MARKER}|${project.root.slice(1)}).{0,20}`, "g");
  const leaks = Object.entries(outputs).flatMap(
    ([file, text]) => text.match(leak)?.map((at) => `${file}: ${at}`) ?? [],
  );
  expect(leaks).toEqual([]);

  // The search has meaning only if the outputs tell of the places that hold the marker.
  for (const file of ["run.html", "report.html", "report.lines", "redirected.printed", "overview.printed"])
    expect(outputs[file], file).toContain("await call('...', /.../g, /* ... */ {");
  expect(outputs["report.lines"]).toContain('await <a title="...">...</a>');
  for (const file of ["calls.ndjson", "trace.json", "prometheus.txt", "otel.txt", "devtools.txt", "words.printed"])
    expect(outputs[file], file).toContain("connected");
  expect(outputs["run.json"]).toContain('"source":{"file":"d.ts"');
  const frames = JSON.parse(outputs["sampled.json"]).profile.map(({ name, file }) => `${name} ${file}`);
  expect(frames).toEqual(
    expect.arrayContaining([
      "keyed.[...] main.mjs",
      "(evaluated code) ",
      "query query.mjs",
      "tool tool/index.mjs",
      "global node_modules/global/index.mjs",
      expect.stringMatching(/^loose \(outside-\w{6}\)\/loose.mjs$/),
    ]),
  );
});
