// Database servers from Debian, and MongoDB from conda-forge. Each has a temporary folder, and listens only on loopback.
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import net from "node:net";
import os from "node:os";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";

const MONGODB_RELEASE = "8.3.7";
const NOBODY = 65534;
/** PostgreSQL refuses to run as root. */
const UNPRIVILEGED = process.getuid() === 0 ? { uid: NOBODY, gid: NOBODY } : {};

async function freePort() {
  const server = net.createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return port;
}

/** `isReady` is a shell's test. Gives the `port`, and `stop`, which also removes the folder. */
async function serve({ setUp = ":", command, isReady, owner = {} }) {
  const [folder, port] = [fs.mkdtempSync(path.join(os.tmpdir(), "timed-server-")), await freePort()];
  if (owner.uid) fs.chownSync(folder, owner.uid, owner.gid);
  const options = { ...owner, cwd: folder, env: { PATH: "/usr/bin:/usr/sbin:/bin", PORT: port } };
  // The shell stops the server when its input closes, which happens however this process ends.
  const script = `exec >log 2>&1; ${setUp} || exit; ${command} </dev/null & read -r _; kill -\${SIGNAL:-KILL} $!; wait`;
  // Detached, so that Ctrl-C does not end the shell before it has stopped the server.
  const shell = spawn("sh", ["-c", script], { ...options, detached: true, stdio: ["pipe", "ignore", "ignore"] });
  const closed = once(shell, "close");
  async function stop() {
    shell.stdin.end();
    await closed;
    fs.rmSync(folder, { recursive: true, force: true });
  }
  for (let tries = 0; spawnSync("sh", ["-c", isReady], options).status !== 0; tries++) {
    if (tries === 900 || shell.exitCode !== null) {
      const log = fs.readFileSync(path.join(folder, "log"), "utf8");
      await stop();
      throw new Error(`This server did not start. Is it installed?\n${command}\n${log}`);
    }
    await sleep(100);
  }
  return { port, stop };
}

/** Gives the `url` of an empty database. */
export async function startPostgres() {
  const settings = "-c listen_addresses=127.0.0.1 -c fsync=off -c shared_preload_libraries=pg_stat_statements";
  const server = await serve({
    owner: UNPRIVILEGED,
    setUp: `SIGNAL=QUIT; bin=$(ls -dv /usr/lib/postgresql/*/bin | tail -1)
      $bin/initdb -D data -U postgres -A trust -E UTF8 --no-locale --no-sync`,
    command: `$bin/postgres -D data -p $PORT -k "$PWD" ${settings}`,
    isReady: "grep -q 'ready to accept' log",
  });
  return { ...server, url: `postgres://postgres@127.0.0.1:${server.port}/postgres` };
}

export async function startMariadb() {
  const common = `--no-defaults --datadir="$PWD/data" --user=$(id -un) --innodb-log-file-size=4M`;
  const server = await serve({
    setUp: `mariadb-install-db ${common} --auth-root-authentication-method=normal`,
    command: `mariadbd ${common} --port=$PORT --bind-address=127.0.0.1 --socket="$PWD/socket" --performance-schema`,
    isReady: "grep -q 'ready for connections' log",
  });
  return { ...server, url: `mysql://root@127.0.0.1:${server.port}/test` };
}

export async function startRedis() {
  const command = "redis-server --port $PORT --bind 127.0.0.1 --save ''";
  const server = await serve({ command, isReady: "grep -q 'Ready to accept' log" });
  return { ...server, url: `redis://127.0.0.1:${server.port}` };
}

/** The server is installed under `cache`, unless it is there. */
export async function startMongodb(cache) {
  const prefix = path.join(cache, `mongodb-${MONGODB_RELEASE}`);
  if (!fs.existsSync(path.join(prefix, ".installed"))) {
    fs.rmSync(prefix, { recursive: true, force: true });
    const args = [
      "create",
      "-qy",
      "-p",
      prefix,
      "--override-channels",
      "-c",
      "conda-forge",
      `mongodb==${MONGODB_RELEASE}`,
    ];
    const { status, error, stdout, stderr } = spawnSync("micromamba", args, { encoding: "utf8" });
    if (status !== 0) throw new Error(`micromamba is needed to install MongoDB: ${error ?? stdout + stderr}`);
    fs.writeFileSync(path.join(prefix, ".installed"), "");
  }
  const command = `"${prefix}/bin/mongod" --dbpath . --port $PORT --bind_ip 127.0.0.1 --nounixsocket`;
  const server = await serve({ command, isReady: "grep -q 'Waiting for connections' log" });
  return { ...server, url: `mongodb://127.0.0.1:${server.port}/test` };
}
