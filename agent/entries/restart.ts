// Runs this process's command line again, in the environment as it is now.
import { endAs, startChild } from "../parent/child.ts";

async function restart(): Promise<void> {
  const args = [...process.execArgv, ...process.argv.slice(1)];
  if (process.features.inspector) process.getBuiltinModule("node:inspector").close(); // The child needs the port.
  const child = await startChild({ command: process.execPath, args, env: process.env });
  process.exitCode = endAs(await child.exited.finally(child.release));
}

restart();
