import { expect, test } from "vitest";
import { run } from "../../support/programs.ts";
import type { Project } from "../../support/project.ts";

const WORK = "/** @timed */ function work() {} const times = (n) => { while (n--) work(); };\n";

function callsIn(project: Project, extension: string) {
  const count = (file: string) =>
    extension === ".json" ? project.rows(file)[0].calls : project.read(file).split("\n").length - 1;
  const files = project.list("out").filter((file) => file.endsWith(extension));
  return files.map((file) => count(`out/${file}`)).sort();
}

function threads(inWorker: string, onMessage: string) {
  return `import { Worker, isMainThread, parentPort, workerData } from "node:worker_threads"; ${WORK}
    if (isMainThread) {
      times(1); let heard = 0;
      for (const n of [2, 3]) {
        const worker = new Worker(new URL(import.meta.url), { workerData: n }).on("error", () => {});
        worker.on("message", () => { ${onMessage} });
      }
    } else { times(workerData); parentPort.postMessage("done"); ${inWorker} }`;
}

const IDLE = "setInterval(() => {}, 1000);";

test.each([
  ["end by themselves", threads("", "")],
  ["call process.exit()", threads("process.exit();", "")],
  ["throw", threads("throw new Error();", "")],
  ["are terminated", threads(IDLE, "worker.terminate();")],
  ["outlive the main thread", threads(IDLE, "if (++heard === 2) process.exit();")],
  [
    "are a cluster's",
    `import cluster from "node:cluster"; ${WORK} times(Number(process.env.N ?? 1));
    if (cluster.isPrimary) for (const N of [2, 3]) cluster.fork({ N }); else cluster.worker.disconnect();`,
  ],
])("workers that %s lose nothing and overwrite nothing", (_, program) => {
  const { project, stderr } = run(program, { timed: "table,json:out/t.json,ndjson:out/t.ndjson" });
  expect(project.rows("out/t.json")[0].calls).toBe(1);
  expect(callsIn(project, ".json")).toEqual([1, 2, 3]);
  expect(callsIn(project, ".ndjson")).toEqual([1, 2, 3]);
  expect([...stderr.matchAll(/^work +(\d)/gm)].map((match) => Number(match[1])).sort()).toEqual([1, 2, 3]);
});

test("a forked child that inherits TIMED does not overwrite its parent's file", () => {
  const { project } = run(
    `import { fork } from "node:child_process"; ${WORK}
    if (process.argv[2]) times(2); else { times(1); fork("main.mjs", ["child"]); }`,
    { timed: "json:out/t.json,ndjson:out/t.ndjson" },
  );
  expect(project.rows("out/t.json")[0].calls).toBe(1);
  expect(callsIn(project, ".json")).toEqual([1, 2]);
  expect(callsIn(project, ".ndjson")).toEqual([1, 2]);
});

test.each([
  ["json:out/%p.json", "json:out/%p.json", ["out"]],
  ["json:out/t.json", "json:out/t.json", ["out"]],
  ["json:out/%p.json", "quiet,json:out/%p.json", ["out", "jobs/out"]],
])("with TIMED=%s, a child in another folder with %s writes in %j", (timed, inChild, folders) => {
  const { project } = run(
    `import fs from "node:fs"; import { fork } from "node:child_process"; ${WORK} times(1);
    const options = { cwd: "jobs", execArgv: [], env: { ...process.env, TIMED: "${inChild}" } };
    if (!process.send) fs.mkdirSync("jobs"), fork(process.argv[1], options);`,
    { timed },
  );
  expect(folders.flatMap((folder) => project.list(folder))).toHaveLength(2);
});

const CONFIGURE = '(await import("ts-timed")).configure';
const LIST = '{ output: "table,json:out/t.json" }';

test.each([
  ["every thread", `${CONFIGURE}(${LIST});`],
  ["the main thread alone", `if (isMainThread) ${CONFIGURE}(${LIST});`],
  [
    "the main thread, before a bad one",
    `if (isMainThread) for (const each of [${LIST}, { output: "?" }]) ${CONFIGURE}(each);`,
  ],
])("a list that is configured in %s keeps the figures of stopped workers", (_, configure) => {
  const { project, stderr } = run(configure + threads(IDLE, "if (++heard === 2) process.exit();"), { timed: "" });
  expect(callsIn(project, ".json")).toEqual([1, 2, 3]);
  expect(stderr.match(/^work +\d/gm)).toHaveLength(3);
});

test("a worker's worker that is stopped loses nothing", () => {
  const { project } = run(
    `import { Worker, parentPort, workerData } from "node:worker_threads"; ${WORK}
    const depth = workerData ?? 1; times(depth); ${IDLE}
    const done = () => (parentPort ? parentPort.postMessage(0) : process.exit());
    if (depth === 3) done(); else new Worker(new URL(import.meta.url), { workerData: depth + 1 }).on("message", done);`,
    { timed: "json:out/t.json" },
  );
  expect(callsIn(project, ".json")).toEqual([1, 2, 3]);
});
