// Removes a temporary folder once this process has gone, however it has ended. The folder may hold the user's source.
import { spawn } from "node:child_process";
import type { Socket } from "node:net";

/** Each waits for the end of its input, which is a pipe from this process. A shell starts much faster than Node. */
const [COMMAND, ...ARGS] =
  process.platform === "win32"
    ? [
        process.execPath,
        "-e",
        'process.stdin.resume().on("close", () => fs.rmSync(process.argv[1], { recursive: true }))',
      ]
    : ["/bin/sh", "-c", 'read -r line; rm -rf "$1" || { sleep 1; rm -rf "$1"; }', "timed"];

export function removeAfterExit(folder: string): void {
  // In a session of its own, the janitor outlives a signal to the whole process group.
  const options = { detached: true, env: { PATH: process.env.PATH }, cwd: "/", windowsHide: true };
  const janitor = spawn(COMMAND, [...ARGS, folder], { ...options, stdio: ["pipe", "ignore", "ignore"] });
  janitor.on("error", () => {}).unref();
  (janitor.stdin as Socket | null)?.unref?.();
}
