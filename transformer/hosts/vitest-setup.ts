// The setup file that the Vite plugin gives to each Vitest worker. It is a virtual module, so that it imports the
// project's own Vitest.

/** What the main process provides to it. */
export interface WorkerTask {
  folder: string;
  /** What is left of `TIMED` for a worker to do, if it is set. */
  output: string | undefined;
  hasStreams: boolean;
}

/** With no leading NUL: Vitest runs a setup file afresh only if its resolved id is the one that it was given. */
export const SETUP_ID = "virtual:ts-timed-vitest-setup";

// Vitest stops its workers with no exit event, so the figures are saved after each test file. Without isolation they
// add up from file to file, and each save replaces the last one made from the same global object.
export const SETUP_CODE = `
import { afterAll, inject } from "vitest";
const { folder, output, hasStreams } = inject("ts-timed");
const given = process.env.TIMED;
if (output) process.env.TIMED = output;
const { configure, flush, snapshot } = await import("ts-timed");
if (given !== undefined) process.env.TIMED = given;
configure({ output: "quiet" });
const { writeFileSync } = process.getBuiltinModule("fs");
const id = (globalThis[Symbol.for("ts-timed.vitest")] ??= process.getBuiltinModule("crypto").randomUUID());
afterAll(async () => {
  try {
    writeFileSync(folder + "/" + id, JSON.stringify(snapshot()));
  } catch (error) {
    console.warn("ts-timed: the table will lack this file's timings: " + error.message);
  }
  if (hasStreams) await flush();
});
`;
