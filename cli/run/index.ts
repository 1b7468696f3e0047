// `timed run`. Each Node process of the program times itself by `ts-timed/register`, and writes a snapshot to a
// temporary folder. This process waits, and then merges them.
import fs from "node:fs";
import { Failure, say } from "../failure.ts";
import { type Request, readRequest } from "./arguments.ts";
import { environmentFor } from "./environment.ts";
import { makeFolder } from "./folder.ts";
import { type Exit, endAs } from "./parent/child.ts";
import { type Program, programFor } from "./program.ts";
import { checkWritable, showReport } from "./report.ts";
import { type Ending, supervise } from "./supervise.ts";

async function runAndReport(request: Request, program: Program): Promise<Exit> {
  const folder = makeFolder();
  const removeFolder = (): void => fs.rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
  process.once("exit", removeFolder);

  async function report(ending: Ending): Promise<Exit> {
    try {
      await showReport(folder, request, program, ending);
      return ending;
    } catch (error) {
      if (!(error instanceof Failure)) throw error;
      say(error.message);
      return { ...ending, status: ending.status || 2 };
    } finally {
      removeFolder();
    }
  }
  return supervise({ ...program, env: environmentFor(request, program, folder) }, folder, report);
}

export async function run(args: string[]): Promise<number> {
  const request = readRequest(args);
  const program = await programFor(request.program, request.isCommand);
  if (request.out) checkWritable(request.out, program.file);
  process.stderr.on("error", () => {}); // A reader that has gone must not change the program's exit status.
  return endAs(await runAndReport(request, program));
}
