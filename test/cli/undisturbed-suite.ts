// V8's sampler changes nothing that a program can see, and idle time is the time with nothing to do.
import { expect, test } from "vitest";
import { sumOf } from "../../runtime/model/figures.ts";
import type { Files } from "./build-suite.ts";
import { readOut, WORK_FOR_MS } from "./run-profile-suite.ts";
import type { Runner } from "./run-suite.ts";

const STOPPED = "That thread went on without the sampler";

/** Waits for a second, and prints whether its loop has counted that, and its flags. Then it works. */
const IDLE = `function work(ms) ${WORK_FOR_MS}
  setTimeout(() => {
    const { idle } = performance.eventLoopUtilization();
    console.log(idle > 700 && performance.nodeTiming.idleTime > 700, process.execArgv);
    work(200);
  }, 1000);`;

export function undisturbedTests(newRunner: (files: Files) => Runner) {
  test("a process reads its idle time and keeps its profile, when it is forked, run by a shell or waited for", () => {
    const runner = newRunner({
      "idle.cjs": IDLE,
      "main.cjs": `const { fork, exec, execFileSync } = require("child_process");
        console.log(fork("idle.cjs").spawnargs.slice(1));
        exec("A=1 node idle.cjs").stdout.pipe(process.stdout);
        execFileSync(process.execPath, ["idle.cjs"], { stdio: "inherit" });
        require("./idle.cjs");`,
    });
    expect(runner.measure(["main.cjs"])).toMatchObject({
      stdout: `[ 'idle.cjs' ]\n${"true []\n".repeat(4)}`,
      stderr: "",
    });
    expect(readOut(runner).sampledMs(/work$/)).toBeGreaterThan(500);
  });

  test.each([
    ["a worker", ["--", "node", "-e", 'new (require("worker_threads").Worker)("./idle.cjs", { execArgv: [] })']],
    ["a process that a script starts", ["--", "sh", "-c", "true && node idle.cjs"]],
  ])("%s reads its idle time, and goes on without the sampler", (_, args) => {
    const runner = newRunner({ "idle.cjs": IDLE });
    const { stdout, stderr, calls } = runner.measure(args);
    expect({ stdout, stderr, calls }).toMatchObject({
      stdout: "true []\n",
      stderr: expect.stringContaining(STOPPED),
      calls: { work: 1 },
    });
    expect(readOut(runner).run.idleMs).toBeGreaterThan(700);
  });

  test("a worker's parent reads the worker's idle time", () => {
    const runner = newRunner({
      "worker.cjs": 'require("worker_threads").parentPort.postMessage(1); setTimeout(Date, 2500);',
      "main.cjs": `const worker = new (require("worker_threads").Worker)("./worker.cjs");
        const read = (since) => worker.performance.eventLoopUtilization(since);
        worker.once("message", () => setTimeout(() => {
          const first = read();
          setTimeout(() => console.log(first.idle > 700, read(first).utilization < 0.5), 700);
        }, 1000));`,
    });
    expect(runner.measure(["main.cjs"])).toMatchObject({
      stdout: "true true\n",
      stderr: expect.stringContaining(STOPPED),
    });
  });

  test("a listener of SIGPROF gets no signal, and hot functions keep their counts and their times", () => {
    const runner = newRunner({
      "main.cjs": `function hot(n) { for (let i = 0; i < 200; i++) n = (n * 31 + i) | 0; return n; }
        function loop() { let count = 0; for (const end = Date.now() + 500; Date.now() < end; ) for (let i = 0; i < 999; i++) hot(count++); return count; }
        const first = loop(); process.on("SIGPROF", console.log); const second = loop();
        setTimeout(console.log, 50, first + second);`,
    });
    const { stdout, stderr, calls } = runner.measure(["main.cjs"]);
    expect({ stdout, stderr }).toEqual({ stdout: `${calls.hot}\n`, stderr: expect.stringContaining(STOPPED) });
    const { row, functions, run } = readOut(runner);
    expect(row("hot").totalMs).toBeGreaterThan(row("loop").totalMs * 0.6);
    expect(sumOf(functions, (each) => each.selfBusyMs)).toBeLessThanOrEqual(run.wallMs);
  });

  test("a wait that a child's end interrupts is idle, and so is a worker's sleep", () => {
    const runner = newRunner({
      "worker.cjs": "function sleep() { Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 900); } sleep();",
      "main.cjs":
        'new (require("worker_threads").Worker)("./worker.cjs").on("exit", () => require("child_process").spawn("sleep", ["0.9"]));',
    });
    runner.measure(["main.cjs"]);
    const { run, row, sampledMs } = readOut(runner);
    expect(run.idleMs).toBeGreaterThan(2400);
    expect(row("sleep").selfMs + sampledMs(/sleep/)).toBeLessThan(200);
  });

  test.each(["node", "true && node"])("TLS handshakes are work, in a server that `%s` starts", (start) => {
    const runner = newRunner({
      // A shared key needs no certificate, and a large group makes the handshake slow.
      "tls.cjs": `const options = { ciphers: "DHE-PSK-AES128-GCM-SHA256", maxVersion: "TLSv1.2" }, psk = Buffer.alloc(16, 1);
        const integer = (bytes) => Buffer.concat([Buffer.from([2, 0x82, (bytes.length + 1) >> 8, (bytes.length + 1) & 255, 0]), bytes]);
        const body = Buffer.concat([integer(require("crypto").getDiffieHellman("modp15").getPrime()), Buffer.from([2, 1, 2])]);
        const der = Buffer.concat([Buffer.from([0x30, 0x82, body.length >> 8, body.length & 255]), body]);
        const dhparam = "-----BEGIN DH PARAMETERS-----\\n" + der.toString("base64").replace(/.{64}/g, "$&\\n") + "\\n-----END DH PARAMETERS-----";
        const tls = require("tls"), end = Date.now() + 1500;
        const client = { ...options, checkServerIdentity() {}, pskCallback: () => ({ psk, identity: "a" }) };
        const server = tls.createServer({ ...options, dhparam, pskCallback: () => psk }, (socket) => socket.end());
        const next = () => (Date.now() < end ? tls.connect({ ...client, port: server.address().port }).resume().on("close", next) : server.close());
        server.listen(0, "localhost", next);`,
    });
    expect(runner.measure(["--", "sh", "-c", `${start} tls.cjs`]).status).toBe(0);
    const { run, sampledMs } = readOut(runner);
    expect(run.idleMs).toBeLessThan(run.wallMs * 0.4);
    expect(sampledMs(/^\(native code\)$/)).toBeGreaterThan(run.wallMs * 0.15);
  });
}

export function sqliteTests(newRunner: (files: Files) => Runner) {
  test("SQLite waits out a lock, and a program that only imports it keeps the sampler", () => {
    const runner = newRunner({
      "unused.mjs": 'import "node:sqlite"; (function work() {})();',
      "main.mjs": `import { DatabaseSync } from "node:sqlite"; import { spawn } from "node:child_process";
        const db = new DatabaseSync(process.argv[2]);
        if (process.argv[3]) { db.exec("begin immediate"); console.log(); setTimeout(() => db.exec("rollback"), 700); }
        else {
          db.exec("create table t (x); pragma busy_timeout = 9000");
          spawn(process.execPath, [...process.argv.slice(1), "hold"]).stdout.once("data", function write() { db.exec("insert into t values (1)"); });
        }`,
    });
    const options = { env: { NODE_NO_WARNINGS: "1" } };
    expect(runner.measure(["main.mjs", "file.db"], options)).toMatchObject({
      status: 0,
      stderr: expect.stringContaining("uses SQLite"),
    });
    expect(runner.measure(["unused.mjs"], options)).toMatchObject({ status: 0, stderr: "" });
  });
}
