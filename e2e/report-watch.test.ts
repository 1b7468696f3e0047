// `timed report --watch` in a real terminal, which tmux provides and lets the test read.

import { afterEach, expect, test } from "vitest";
import { rowOf } from "../test/cli/programs.ts";
import { writeAt } from "../test/cli/watched.ts";
import { build } from "../test/support/front-ends.ts";
import { Project } from "../test/support/project.ts";
import { tmuxIn } from "./support/tmux.ts";

const WAIT = { timeout: 30_000 };
const TIMED = `'${process.execPath}' node_modules/ts-timed/dist/cli.js`;
let project: Project;

const tmux = (...args: string[]) => tmuxIn(project, args);

function start(given: Project, command: string) {
  project = given;
  const script = `trap : INT; echo before; stty -g >modes-before; ${command}; s=$?; stty -g >modes-after; echo "status $s"; cat`;
  tmux("new-session", "-d", "-x", "100", "-y", "60", "sh", "-c", script);
}

afterEach(() => void tmux("kill-server"));

const screen = () => expect.poll(() => tmux("capture-pane", "-p"), WAIT);
const manyRows = (calls: number) => Array.from({ length: 70 }, (_, line) => rowOf({ name: `f${line}`, line, calls }));

async function expectRestored() {
  await screen().toBe("before\nstatus 0");
  expect(tmux("display-message", "-p", "#{alternate_on} #{cursor_flag} #{wrap_flag}")).toBe("0 1 1");
  expect(project.read("modes-after")).toBe(project.read("modes-before"));
}

test("follows a running program, and Ctrl-C restores the terminal", async () => {
  start(build("text", "/** @timed */ function tick() {} setInterval(tick, 10);"), `${TIMED} report runs --watch`);
  await screen().toMatch(/^Waiting for runs/);
  const program = project.spawn(process.execPath, ["main.mjs"], { TIMED: "json:runs/%p.json,interval:300ms" });
  try {
    await screen().toMatch(/^runs: the last .*\n\nfunction +calls\/s .*\ntick +[1-9]/);
  } finally {
    program.kill();
  }
  await screen().toMatch(/No new snapshot for \d+ s/);
  tmux("send-keys", "C-c");
  await expectRestored();
});

test("fits the window as it is resized, and q quits", async () => {
  start(new Project(), `${TIMED} report t.json --watch`);
  writeAt(project, "t.json", 0, manyRows(1));
  await screen().toMatch(/^t.json: all calls.*\nf54 [^\n]*\n\n15 of 70 rows are left out.$/s);
  tmux("resize-window", "-x", "40", "-y", "12");
  await screen().toMatch(/^t.json: all calls.*\nf4 [^\n]* ms\n\n65 of 70 rows are left out.$/s);
  tmux("send-keys", "q");
  await expectRestored();
});

test("SIGTERM restores the terminal", async () => {
  start(new Project(), `sh -c 'echo $$ >pid; exec "$@"' sh ${TIMED} report t.json --watch`);
  await screen().toMatch(/^Waiting/);
  process.kill(Number(project.read("pid")), "SIGTERM");
  await expectRestored();
});

test("without --watch, the table stops at 40 rows and says how to see the rest", async () => {
  const files = { "t.json": { format: 1, functions: manyRows(1) } };
  start(new Project(files), `${TIMED} report t.json; read _; ${TIMED} report t.json --top all`);
  await screen().toMatch(/\nf39 [^\n]*\n+[^\n]*30 [^\n]*--top all[^\n]*$/);
  tmux("send-keys", "Enter");
  await screen().toMatch(/\nf69 .*\nstatus 0$/);
});
