// Builds a short program with the plugin, and runs it in a process of its own.
import { once } from "node:events";
import { expect } from "vitest";
import type { PluginOptions } from "../../transformer/core/plugin-options.ts";
import { build, type FrontEnd } from "./front-ends.ts";

/** Loaded first. Time moves only by `tick(ms)`, and `show(value)` prints a line of JSON. */
const PRELUDE = `
  let time = 1000;
  if (!process.env.REAL_CLOCK) performance.now = () => time;
  globalThis.tick = (ms) => { time += ms; };
  globalThis.show = (value) => require("node:fs").writeSync(1, JSON.stringify(value ?? null) + "\\n");
  globalThis.attempt = (fn) => { try { return fn(); } catch (error) { return "threw " + (error?.message ?? error); } };
  globalThis.turn = () => new Promise((resolve) => setImmediate(resolve));`;

interface Setting {
  frontEnd?: FrontEnd;
  options?: PluginOptions;
  /** `TIMED`. By default it writes the snapshot that `rows` and `row` read. */
  timed?: string;
  env?: Record<string, string>;
  status?: number;
  /** The path of another Node than the test run's. */
  node?: string;
}

type Sources = string | Record<string, string>;

function prepare(sources: Sources, { frontEnd = "text", options, timed = "json:timings.json", env }: Setting) {
  const project = build(frontEnd, sources, options).write({ "prelude.cjs": PRELUDE });
  const main = project.exists("main.mjs") ? "main.mjs" : "main.cjs";
  return { project, args: ["--expose-gc", "--require", "./prelude.cjs", main], env: { TIMED: timed, ...env } };
}

export function run(sources: Sources, setting: Setting = {}) {
  const { project, args, env } = prepare(sources, setting);
  const { status, stdout, stderr } = project.exec(setting.node ?? process.execPath, args, { env });
  expect(status, stderr).toBe(setting.status ?? 0);
  const rows = project.exists("timings.json") ? project.rows("timings.json") : [];
  const lines = (text: string) => text.split("\n").filter(Boolean);
  return {
    project,
    stderr,
    rows,
    row: (name: string) => rows.find((row) => row.name === name),
    printed: lines(stderr),
    shown: lines(stdout).map((line) => JSON.parse(line)),
  };
}

/** Starts it on the real clock. `ready` is its first output, and `ended` says how it went. */
export function start(sources: Sources, setting: Setting = {}) {
  const { project, args, env } = prepare(sources, setting);
  const child = project.spawn(process.execPath, args, { ...env, REAL_CLOCK: "1" });
  const text = { stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"] as const) child[name].on("data", (data) => (text[name] += data));
  const ended = once(child, "close").then(([status, signal]) => ({ status, signal, ...text }));
  return { project, child, ended, ready: Promise.race([once(child.stdout, "data"), ended]) };
}
