// The output word `io` with tags, and its rows in each output.
import { expect, test } from "vitest";
import { Runner } from "../cli/run-suite.ts";
import { run } from "../support/programs.ts";
import { Project } from "../support/project.ts";
import { httpTests } from "./http-suite.ts";
import { ioPaths, ioRows } from "./support.ts";

httpTests((files) => new Runner(new Project(files)));

const served = (body: string) => `import http from "node:http";
import { addSink, configure, reset, snapshot } from "ts-timed";
const server = http.createServer((_, response) => response.end());
await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
/** @timed */
function get(path) {
  return new Promise((resolve) => http.get({ host: "127.0.0.1", port: server.address().port, path }, (r) => r.resume().on("end", resolve)));
}
${body}
server.close();`;

test("alone, the word prints the table", () => {
  const { stderr } = run(served('await get("/users/7");'), { timed: "io" });
  expect(stderr).toMatch(/^GET \/users\/\* +1 .* request$/m);
  expect(stderr).toMatch(/^GET 127.0.0.1:\d+\/users\/\* +1 .* http$/m);
});

test("without the word nothing is loaded or patched, and configure switches it on and off", () => {
  const { shown } = run(
    served(`import Module from "node:module";
    import { hasSubscribers } from "node:diagnostics_channel";
    const traces = () => [
      hasSubscribers("http.server.request.start"),
      Object.keys(Module._cache).some((file) => file.endsWith("io.cjs")),
      "get" in Object.getOwnPropertyDescriptor(Module.prototype, "load"),
    ];
    for (const output of ["quiet", "io,quiet", "quiet"]) {
      configure({ output });
      await get("/");
      show([...traces(), snapshot().functions.find((row) => row.kind === "request")?.calls ?? 0]);
    }`),
    { timed: "" },
  );
  expect(shown).toEqual([
    [false, false, false, 0],
    [true, true, true, 1],
    [true, true, true, 1],
  ]);
});

test("sinks, streams and Prometheus get the kind, and a sink's own request does not come back to it", () => {
  const { shown, project } = run(
    served(`import { prometheusText } from "ts-timed/prometheus";
    const sent = [];
    addSink({ end(call) { show([call.kind, call.parent.name]); sent.push(get("/log")); } }, { match: "GET 127*" });
    await get("/a");
    await Promise.all(sent);
    show(prometheusText().match(/^timed_calls_total.*GET \\/a.*/m)[0]);`),
    { timed: "io,tree,ndjson:calls.ndjson" },
  );
  expect(shown).toEqual([["http", "get"], 'timed_calls_total{function="GET /a",file="",line="0",kind="request"} 1']);
  expect(project.read("calls.ndjson")).toContain('{"name":"GET /a","kind":"request"');
});

test("a place with many words is `*` in the rows and the tree, and a reset forgets them", () => {
  const { shown } = run(
    served(`for (const letter of "abcdefghijklmnopqrstuvwxyz") await get("/users/" + letter);
    show(snapshot());
    reset();
    await get("/users/a");
    show(snapshot());`),
    { timed: "io,tree,quiet" },
  );
  expect(shown.map(ioPaths)).toEqual(
    [26, 1].map((calls) => ({ "GET /users/*": calls, "get > GET 127.0.0.1/users/*": calls })),
  );
  expect(shown.map(({ ioByCaller }) => ioByCaller.map(({ calls }) => calls))).toEqual([[26], [1]]);
  expect(ioRows(shown[0], "request")).toEqual({ "GET /users/*": [26, 0] });
});

test.each([
  ["9.0.0", 'ts-timed: pg 9.0.0 runs untouched, so its waits have no rows. "io" knows pg 8\n'],
  ["8.99.0", 'ts-timed: the output "io" has missed a call: Cannot read properties of null'],
])("a driver at %s, whose insides we do not know, runs as before, and one line says so", (version, warning) => {
  const project = new Project({
    "app/node_modules/pg/package.json": { name: "pg", version, main: "lib/client.js" },
    "app/node_modules/pg/lib/client.js":
      "module.exports = class { _queryQueue = null; queryQueue = null; _pulseQueryQueue() { return 7; } };",
    "app/main.cjs":
      'const Client = require("pg"); require("ts-timed"); console.log(new Client()._pulseQueryQueue(), new Client()._pulseQueryQueue());',
  });
  const { stdout, stderr } = project.node(["app/main.cjs"], { env: { TIMED: "io,quiet" } });
  expect(stdout).toBe("7 7\n");
  expect(stderr).toContain(warning);
  expect(stderr.trim().split("\n")).toHaveLength(1);
});
