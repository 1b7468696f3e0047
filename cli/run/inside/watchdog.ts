// The thread that acts for `timed run` in a process whose main thread may be busy. It is idle until it gets an order.
import { spawn } from "node:child_process";
import net from "node:net";
import { setTimeout } from "node:timers/promises";
import { parentPort, workerData } from "node:worker_threads";
import { yetToWrite } from "../folder.ts";
import { type Notice, type Order, onMessage, send, socketIn } from "../messages.ts";
import { SAVE, SIGNALS, type Signal, type WatchdogData } from "./controls.ts";

/** A main thread that is not busy has dealt with a signal by then. */
const BUSY_MS = 200;
/** One that waits in a system call cannot be interrupted. */
const BLOCKED_MS = 2500;

const { folder, handled }: WatchdogData = workerData;
const startedAt = Date.now() - process.uptime() * 1000;

/** The inspector opens no port for this. It runs the code on the main thread at its next loop or call. */
async function interruptToSave(signal?: Signal): Promise<void> {
  const { Session } = await import("node:inspector/promises");
  const session = new Session();
  session.connectToMainThread();
  const expression = `process[Symbol.for("${SAVE}")](${JSON.stringify(signal) ?? ""})`;
  await session.post("Runtime.evaluate", { expression }).finally(() => session.disconnect());
}

/** A detached process leads a group of its own. */
function isDetached(): boolean {
  try {
    return process.platform !== "win32" && process.kill(-process.pid, 0);
  } catch {
    return false;
  }
}

async function honour({ signal, pid, sentAt }: Notice): Promise<void> {
  if (sentAt < startedAt || (pid === undefined ? isDetached() : pid !== process.pid)) return;
  await setTimeout(BUSY_MS);
  if (!Atomics.load(handled, SIGNALS.indexOf(signal))) {
    await interruptToSave(signal);
    // Only now: with the inspector connected, Node would print that it waits for a debugger.
    process.kill(process.pid, signal);
  } else if (yetToWrite(folder).includes(process.pid)) {
    // The program's own handler waits for the loop, as it would without us. The sender may kill it meanwhile.
    await interruptToSave();
  }
}

async function obey(order: Order): Promise<void> {
  // Node can be built without the inspector, or be denied it.
  if (order.kind === "signal") return honour(order).catch(() => {});
  await Promise.race([interruptToSave().catch(() => {}), setTimeout(BLOCKED_MS)]);
  if (order.kind === "kill") process.kill(process.pid, "SIGKILL");
  else socket.end();
}

/** The runtime will make the folder again to write its figures at exit, when the command is not there to remove it. */
function removeFolderAfterExit(): void {
  const script = `process.stdin.resume().on("close", () => fs.rmSync(process.argv[1], { recursive: true, force: true }))`;
  const options = { detached: true, env: {}, cwd: "/", windowsHide: true };
  spawn(process.execPath, ["-e", script, folder], { ...options, stdio: ["pipe", "ignore", "ignore"] }).on(
    "error",
    () => {},
  );
}

const socket = net.connect(socketIn(folder)).on("close", removeFolderAfterExit);
onMessage(socket, obey);
parentPort?.on("message", (notice: Notice) => send(socket, notice));
