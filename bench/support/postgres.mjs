// A PostgreSQL server from conda-forge, in a temporary folder. It listens only on a socket in that folder.
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";

const RELEASE = "18.6";
const NOBODY = 65534;
/** PostgreSQL refuses to run as root. */
const OWNER = process.getuid() === 0 ? { uid: NOBODY, gid: NOBODY } : {};

/** The shell stops the server when its input closes, which happens however this process ends. */
const SERVE = `
  trap '' PIPE
  bin/initdb -D data -U postgres -A trust -E UTF8 --no-locale --no-sync >&2 || exit
  trap 'bin/pg_ctl stop -D data -m immediate -s' EXIT
  bin/pg_ctl start -D data -o "-c listen_addresses= -c fsync=off -k '$PWD/data'" >&2 || exit
  echo ready
  read -r _`;

function install(prefix) {
  const args = ["create", "-qy", "-p", prefix, "--override-channels", "-c", "conda-forge", `postgresql==${RELEASE}`];
  const { status, error, stdout, stderr } = spawnSync("micromamba", args, { encoding: "utf8" });
  if (status !== 0) throw new Error(`micromamba is needed to install PostgreSQL: ${error ?? stdout + stderr}`);
}

/** Gives the function that stops the server. */
async function serve(prefix) {
  fs.mkdirSync(path.join(prefix, "data"), { mode: 0o700 });
  if (OWNER.uid) fs.chownSync(path.join(prefix, "data"), OWNER.uid, OWNER.gid);
  // Detached, so that Ctrl-C does not end the shell before it has stopped the server.
  const shell = spawn("sh", ["-c", SERVE], { ...OWNER, cwd: prefix, env: { PATH: "/usr/bin:/bin" }, detached: true });
  let log = "";
  shell.stderr.on("data", (text) => {
    log += text;
  });
  const closed = once(shell, "close");
  const isReady = await Promise.race([once(shell.stdout, "data").then(() => true), closed.then(() => false)]);
  if (!isReady) throw new Error(`PostgreSQL did not start in ${prefix}:\n${log}`);
  return async () => {
    shell.stdin.end();
    await closed;
  };
}

/** Gives the `url` of an empty database, and `stop`, which also removes the folder. */
export async function startPostgres() {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), "timed-postgres-"));
  const remove = () => fs.rmSync(folder, { recursive: true, force: true });
  try {
    const prefix = path.join(folder, "server");
    fs.chmodSync(folder, 0o755);
    install(prefix);
    const stopServer = await serve(prefix);
    return {
      url: `postgres://postgres@localhost/postgres?host=${encodeURIComponent(path.join(prefix, "data"))}`,
      stop: () => stopServer().finally(remove),
    };
  } catch (error) {
    remove();
    throw error;
  }
}
