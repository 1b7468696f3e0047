import { once } from "node:events";
import { onTestFinished } from "vitest";
import type { Project } from "../../test/support/project.ts";

/** Starts a Node server that prints its loopback address, and ends it with the test. */
export async function serve(project: Project, args: string[], env?: Record<string, string>) {
  const child = project.spawn(process.execPath, args, { NO_COLOR: "1", ...env });
  const closed = once(child, "close");
  const stop = async () => {
    child.kill();
    await closed;
  };
  onTestFinished(stop);
  let output = "";
  const url = await new Promise<string>((resolve, reject) => {
    for (const stream of [child.stdout, child.stderr]) {
      stream.on("data", (chunk) => {
        output += chunk;
        const found = /http:\/\/127\.0\.0\.1:\d+(?=\D)/.exec(output);
        if (found) resolve(found[0]);
      });
    }
    closed.then(() => reject(new Error(`The server ended:\n${output}`)));
  });
  return { url, output: () => output, stop };
}
