// `timed run`. Each Node process of the program loads the agent, which hands over facts through a temporary folder. This
// process reads them as they come, and makes the report.
import fs from "node:fs";
import { removeAfterExit } from "../../agent/janitor.ts";
import { type Exit, endAs } from "../../agent/parent/child.ts";
import { Failure, say } from "../failure.ts";
import { type Request, readRequest } from "./arguments.ts";
import { environmentFor } from "./environment.ts";
import { makeFolder } from "./folder.ts";
import { type Program, programFor } from "./program.ts";
import { type Ending, type Reader, supervise } from "./supervise.ts";
import { checkWritable } from "./writable.ts";

async function runAndReport(request: Request, program: Program): Promise<Exit> {
  const { outer, folder } = makeFolder();
  const removeFolder = (): void => fs.rmSync(outer, { recursive: true, force: true, maxRetries: 3 });
  process.once("exit", removeFolder);

  /** Runs once the program has been started, so that the program does not wait for it. */
  async function startReader(): Promise<Reader> {
    removeAfterExit(outer);
    const { inboxFor, showReport } = await import("./report.ts");
    const inbox = inboxFor(folder, request);
    async function finish(ending: Ending): Promise<Exit> {
      try {
        await showReport(inbox, folder, request, program, ending);
        return ending;
      } catch (error) {
        if (!(error instanceof Failure)) throw error;
        say(error.message);
        return { ...ending, status: ending.status || 2 };
      } finally {
        removeFolder();
      }
    }
    return { inbox, finish };
  }
  return supervise({ ...program, env: environmentFor(request, program, folder) }, folder, startReader);
}

export async function run(args: string[]): Promise<number> {
  const request = readRequest(args);
  const program = await programFor(request.program, request.isCommand);
  if (request.out) checkWritable(request.out, program.file);
  process.stderr.on("error", () => {}); // A reader that has gone must not change the program's exit status.
  return endAs(await runAndReport(request, program));
}
