import { type SpawnSyncOptions, spawn, spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import type { Row } from "../../runtime/model/types.ts";

export const CHECKOUT = path.resolve(import.meta.dirname, "../..");

type Env = Record<string, string | undefined>;
type RunOptions = Omit<SpawnSyncOptions, "env"> & { env?: Env };

const made: string[] = [];

/** Called after each test file. Set KEEP_PROJECTS to look at them afterwards. */
export function removeProjects() {
  if (!process.env.KEEP_PROJECTS) for (const root of made.splice(0)) fs.rmSync(root, { recursive: true, force: true });
}

/** What a process that downloads needs in its `env`. No other gets it: Node reads the certificates at each start, for 40 ms. */
export const ONLINE = { NODE_EXTRA_CA_CERTS: process.env.NODE_EXTRA_CA_CERTS };

/** A user's environment: without the settings of the test run itself. */
export function cleanEnv(extra: Env = {}) {
  const ours =
    /^(TIMED|VITEST|npm_(package|lifecycle|config_local_prefix)|(NODE_ENV|NODE_PATH|COLUMNS|NO_COLOR|FORCE_COLOR|TEST)$)/;
  const kept = Object.entries(process.env).filter(([key]) => !ours.test(key) && !(key in ONLINE));
  return { ...Object.fromEntries(kept), ...extra };
}

/** A folder outside the checkout. It sees the built package and the checkout's tools as its own dependencies. */
export class Project {
  readonly root = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), "timed-")));

  constructor(files: Record<string, string | Uint8Array | object> = {}, { linkModules = true } = {}) {
    made.push(this.root);
    if (linkModules) fs.symlinkSync(path.join(CHECKOUT, "node_modules"), this.path("node_modules"), "junction");
    this.write(files);
  }

  path(file: string) {
    return path.resolve(this.root, file);
  }

  /** An object is written as JSON. */
  write(files: Record<string, string | Uint8Array | object>) {
    for (const [file, content] of Object.entries(files)) {
      fs.mkdirSync(path.dirname(this.path(file)), { recursive: true });
      const isRaw = typeof content === "string" || content instanceof Uint8Array;
      fs.writeFileSync(this.path(file), isRaw ? content : JSON.stringify(content, null, 2));
    }
    return this;
  }

  read(file: string) {
    return fs.readFileSync(this.path(file), "utf8");
  }

  exists(file: string) {
    return fs.existsSync(this.path(file));
  }

  list(folder = ".") {
    return fs.readdirSync(this.path(folder)).sort();
  }

  /** The rows of a snapshot file. */
  rows(file: string): Row[] {
    return JSON.parse(this.read(file)).functions;
  }

  exec(command: string, args: string[], { env, ...options }: RunOptions = {}) {
    const run = spawnSync(command, args, {
      cwd: this.root,
      timeout: 110_000,
      maxBuffer: 2 ** 28,
      ...options,
      env: cleanEnv(env),
      encoding: "utf8",
    });
    if (run.error) throw run.error;
    return { status: run.status, signal: run.signal, stdout: run.stdout, stderr: run.stderr };
  }

  node(args: string[], options?: RunOptions) {
    return this.exec(process.execPath, args, options);
  }

  /** Runs the `timed` command. */
  timed(args: string[], options?: RunOptions) {
    return this.node([this.path("node_modules/ts-timed/dist/cli.js"), ...args], options);
  }

  /** Starts a process that the test has to end. */
  spawn(command: string, args: string[], env?: Env) {
    return spawn(command, args, { cwd: this.root, env: cleanEnv(env) });
  }
}

/** Each row's calls, by name. */
export function callsOf(rows: Row[]) {
  return Object.fromEntries(rows.map((row) => [row.by === null ? row.name : `${row.name} [${row.by}]`, row.calls]));
}
