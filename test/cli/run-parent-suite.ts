// Signals, descriptors and messages have the same effect on a program under `timed run` as under `node`.
import { expect, test } from "vitest";
import type { Files } from "./build-suite.ts";
import { CLI, type Runner, WAIT } from "./run-suite.ts";

const START = `const fs = require("fs"), show = (text) => fs.writeSync(1, text + "\\n");
function work() {}
work();
const ready = () => show("ready " + process.pid);
const idle = () => { const timer = setInterval(Date, 1e6); return () => clearInterval(timer); };
const spin = () => { ready(); for (;;); };
`;

/** Each gets one signal, whose name is in `signal`. */
const PROGRAMS = {
  "is idle": "idle(); ready();",
  "is busy": "spin();",
  "is busy, and has removed its handler": "process.on(signal, work).off(signal, work); spin();",
  "is busy, and has removed all handlers": "process.on(signal, work).removeAllListeners(signal); spin();",
  "has a handler": `const stop = idle(); let count = 0;
    process.on(signal, () => { show(++count); setTimeout(stop, 300); }); ready();`,
  "has a handler for once": `const stop = idle();
    process.once(signal, () => setTimeout(() => { show("clean"); stop(); }, 300)); ready();`,
  "kills itself if no other handler is listening": `idle();
    process.on(signal, function own() {
      show(process.listenerCount(signal)); process.off(signal, own); process.kill(process.pid, signal); show("too far");
    }); ready();`,
};

type Case = [program: keyof typeof PROGRAMS, signal: string, target: "parent" | "program" | "group"];

export const SOME_SIGNALS: Case[] = [
  ["is busy", "SIGTERM", "program"],
  ["is busy, and has removed its handler", "SIGINT", "group"],
  ["has a handler for once", "SIGTERM", "parent"],
  ["kills itself if no other handler is listening", "SIGUSR2", "parent"],
];

export const MORE_SIGNALS: Case[] = [
  ["is idle", "SIGHUP", "group"],
  ["is idle", "SIGUSR2", "parent"],
  ["is busy", "SIGHUP", "parent"],
  ["is busy, and has removed all handlers", "SIGTERM", "parent"],
  ["has a handler", "SIGUSR2", "group"],
  ["has a handler", "SIGUSR1", "parent"],
  ["has a handler", "SIGWINCH", "parent"],
  ["has a handler", "SIGWINCH", "group"],
  ["has a handler", "SIGALRM", "parent"],
  ["has a handler", "SIGQUIT", "group"],
  ["kills itself if no other handler is listening", "SIGINT", "group"],
];

export function signalTests(newRunner: (files: Files) => Runner, cases: Case[]) {
  test.each(cases)("a program that %s meets the same fate by %s to the %s", async (program, signal, target) => {
    const runner = newRunner({ "main.cjs": `${START}const signal = "${signal}";\n${PROGRAMS[program]}` });
    async function fateOf({ pid, output, ended }: Awaited<ReturnType<Runner["start"]>>) {
      const own = Number(/ready (\d+)/.exec(output.stdout)?.[1]);
      process.kill({ parent: pid, group: -pid, program: own }[target], signal);
      const { stdout, stderr, ...end } = await ended();
      return { ...end, stdout: stdout.replace(/ready \d+/, ""), stderr: stderr.replace(/\n?timed: w.*\n/g, "") };
    }
    const untimed = await fateOf(await runner.startNode(["main.cjs"]));
    expect(await fateOf(await runner.start(["main.cjs"]))).toEqual(untimed);
    expect(runner.calls().work).toBe(1);
  });
}

const SUPERVISOR = `const { spawn } = require("child_process"), fs = require("fs"), net = require("net");
  const [serialization, ...args] = process.argv.slice(2);
  const stdio = ["ignore", "inherit", "inherit", "pipe", "ignore", "ipc", fs.openSync("log", "w")];
  const child = spawn(process.execPath, args, { stdio, serialization });
  child.send({ first: new Map([[1, 2]]) });
  child.stdio[3].on("data", (text) => console.log("pipe:", String(text))).on("end", () => {
    const server = net.createServer().listen("socket", () => child.send("server", server, () => server.close()));
  });
  child.on("message", (message) => {
    console.log("message:", message);
    if (message === "serving") net.createServer({ pauseOnConnect: true }, function (socket) {
      child.send("socket", socket); this.close();
    }).listen("other", () => net.connect("other").end("early data"));
    if (message === "early data") child.disconnect();
  });
  child.on("exit", (status) => console.log(status, fs.readFileSync("log", "utf8")));`;

const SUPERVISED = `const fs = require("fs");
  function work() { fs.writeSync(6, "logged"); fs.writeSync(3, "piped"); fs.closeSync(3); }
  process.on("message", (message, handle) => {
    if (message === "server") handle.close(() => process.send("serving"));
    else if (message === "socket") handle.on("data", (text) => process.send(String(text)));
    else process.send(message, work);
  });
  process.on("disconnect", () => { process.exitCode = 5; });`;

export function channelTests(newRunner: (files: Files) => Runner) {
  test.each(["json", "advanced"])("a supervisor's descriptors, handles and %s messages reach the program", (mode) => {
    const runner = newRunner({ "supervisor.cjs": SUPERVISOR, "main.cjs": SUPERVISED });
    const linesOf = (...args: string[]) =>
      runner.project
        .exec(runner.node, ["supervisor.cjs", mode, ...args, "main.cjs"])
        .stdout.split("\n")
        .sort();
    const untimed = linesOf();
    expect(untimed).toEqual(expect.arrayContaining(["5 logged", "pipe: piped", "message: early data"]));
    expect(linesOf(CLI, "run", "--out", "out.json")).toEqual(untimed);
    expect(runner.calls().work).toBe(1);
  });
}

export function parentTests(newRunner: (files: Files) => Runner) {
  test("a second SIGTERM goes to the program's handler too", async () => {
    const runner = newRunner({
      "main.cjs": `${START}const stop = idle(); let count = 0;
        process.on("SIGTERM", () => { show("got " + ++count); if (count === 3) stop(); }); ready();`,
    });
    const { pid, output, ended } = await runner.start(["main.cjs"]);
    for (const count of [1, 2, 3]) {
      process.kill(pid, "SIGTERM");
      await expect.poll(() => output.stdout, WAIT).toContain(`got ${count}`);
    }
    expect((await ended()).status).toBe(0);
  });

  test("SIGKILL to the parent ends the program, and leaves no file", async () => {
    const runner = newRunner({ "main.cjs": `${START}spin();` });
    const { pid, ended } = await runner.start(["main.cjs"]);
    process.kill(pid, "SIGKILL");
    expect((await ended()).signal).toBe("SIGKILL");
    await expect.poll(() => runner.project.list("tmp"), WAIT).toEqual([]);
  });

  test.each([
    ["to the group of a shell's job", 'spawn("node busy.cjs; true", { shell: true, detached: true })', "-job.pid"],
    ["by another program", 'spawn("node", ["busy.cjs"])', undefined],
  ])("a busy child dies of a signal that is sent %s, and leaves its figures", (_, start, target) => {
    const kill = target ? `process.kill(${target})` : 'execSync("kill " + job.pid)';
    const runner = newRunner({
      "busy.cjs": `${START}spin();`,
      "main.cjs": `const { spawn, execSync } = require("child_process"), job = ${start};
        job.stdout.once("data", () => ${kill}); job.on("close", console.log);`,
    });
    expect(runner.measure(["main.cjs"])).toMatchObject({ stdout: "null SIGTERM\n", stderr: "", calls: { work: 1 } });
  });

  test("a signal that comes in the program's last moment still ends it", () => {
    // The system call alone, with no time between it and the exit.
    const runner = newRunner({ "main.cjs": `${START}process._kill(process.pid, 15); process.exit();` });
    expect(runner.measure(["main.cjs"])).toMatchObject({ signal: "SIGTERM", calls: { work: 1 } });
  });

  test.runIf(process.platform === "linux")("a command gets the shell's descriptors, and none of ours", () => {
    const { project } = newRunner({});
    const list = (prefix: string) =>
      project.exec("sh", ["-c", `echo in | ${prefix} ls /dev/fd/ 7>&1 9<&0 2>/dev/null | cat`]).stdout;
    expect(list(`node ${CLI} run --`)).toBe(list(""));
  });

  test("says so when the figures cannot be written", () => {
    const { project } = newRunner({ "main.cjs": START });
    const { stdout } = project.exec("sh", ["-c", `(ulimit -f 0; trap '' XFSZ; node ${CLI} run main.cjs 2>&1) | cat`]);
    expect(stdout).toMatch(/^timed: process \d+ could not write its figures to the temporary folder$/m);
  });
}
