// `timed run` in a real terminal, which tmux provides and lets the test read.

import { afterEach, expect, test } from "vitest";
import { CLI, ENDLESS, Runner, WAIT } from "../test/cli/run-suite.ts";
import { Project } from "../test/support/project.ts";
import { tmuxIn } from "./support/tmux.ts";

let project: Project;

const tmux = (...args: string[]) => tmuxIn(project, args);

const screen = () => expect.poll(() => tmux("capture-pane", "-p"), WAIT);

async function start(command: string, files: Record<string, string | object> = {}) {
  project = new Runner(new Project({ ...ENDLESS, ...files })).project;
  const script = `trap : INT; export TMPDIR=$PWD/tmp; timed="node ${CLI}"; ${command}; echo "status $?"; cat`;
  tmux("new-session", "-d", "-x", "80", "-y", "24", "sh", "-c", script);
  await screen().toContain("ready");
}

async function expectReport(status: number) {
  await screen().toContain(`status ${status}`);
  expect(tmux("capture-pane", "-p")).toMatch(/^function +calls.*^work +3 /ms);
  expect(project.list("tmp").filter((name) => name.startsWith("timed"))).toEqual([]);
}

afterEach(() => void tmux("kill-server"));

const SCRIPTS = { "package.json": { scripts: { start: "node busy.cjs" } } };

test.each([
  ["$timed run idle.cjs", 130],
  ["$timed run busy.cjs", 130],
  ["$timed run graceful.cjs", 41],
  ["$timed run -- npm start --silent", 130],
])("one Ctrl-C gives the report of %s", async (command, status) => {
  await start(command, SCRIPTS);
  tmux("send-keys", "C-c");
  await expectReport(status);
});

test("a second Ctrl-C ends a program that does not heed the first", async () => {
  await start("$timed run stubborn.cjs");
  tmux("send-keys", "C-c");
  await screen().toContain("Ctrl-C again");
  tmux("send-keys", "C-c");
  await expectReport(130);
});

test("one Ctrl-C ends a program that waits in a system call", async () => {
  await start("mkfifo pipe; $timed run main.cjs", {
    "main.cjs": 'function work() {}\nwork(), work(), work(); console.log("ready"); require("fs").readFileSync("pipe");',
  });
  tmux("send-keys", "C-c");
  await expectReport(130);
});

test("a busy program that is ended does not leave the terminal raw", async () => {
  await start("$timed run main.cjs; stty -a | grep -o '.icanon'", {
    "main.cjs": 'process.stdin.setRawMode(true); console.log("ready"); process.kill(process.ppid); for (;;);',
  });
  await screen().toContain("status 0");
  expect(tmux("capture-pane", "-p")).toMatch(/^ icanon/m);
});

test("the program has the terminal, and the report fits it", async () => {
  const many = Array.from({ length: 99 }, (_, n) => `function f${n}() {}\nf${n}();`).join("\n");
  const main = `${many}
    const lines = require("readline").createInterface(process.stdin, process.stdout);
    lines.question("ready? ", (answer) => { console.log(answer, process.stdout.columns); lines.close(); });`;
  await start("$timed run main.cjs", { "main.cjs": main });
  tmux("send-keys", "yes", "Enter");
  await screen().toContain("status 0");
  expect(tmux("capture-pane", "-p")).toMatch(/^function +calls.*^caller tree/ms);
  expect(tmux("capture-pane", "-p", "-S", "-")).toContain("yes 80");
});
