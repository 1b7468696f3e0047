#!/usr/bin/env node
// The `timed` command.
import { createRequire } from "node:module";
import { didYouMean, quote } from "../transformer/core/suggest.ts";
import { Failure, say } from "./failure.ts";

/** Takes the arguments after the command's name, and gives the exit status. */
type Command = (args: string[]) => Promise<number>;

/** Loaded on demand, so that reading a snapshot never waits for a parser or a compiler. */
const COMMANDS: Record<string, Command> = {
  run: async (args) => (await import("./run/index.ts")).run(args),
  build: async (args) => (await import("./build/index.ts")).build(args),
  report: async (args) => (await import("./report/index.ts")).report(args),
  compare: async (args) => (await import("./compare/index.ts")).compare(args),
};

const HELP = `Usage: timed COMMAND [OPTION...]

  timed run FILE [ARG...]          run a program with every function timed, and report
  timed run -- COMMAND...          the same for a command, such as npm start
  timed build [-p tsconfig.json]   compile as tsc would, with the @timed tags applied
  timed report FILE...             merge snapshots and print them, or draw them as HTML
  timed compare BASE HEAD          exit with status 1 if a function has become slower

  timed COMMAND --help             the options of a command
  timed --version                  the version of ts-timed

A timed program writes a snapshot when it is run with TIMED=json:timings.json.`;

async function run([name, ...args]: string[]): Promise<number> {
  if (name === undefined) {
    console.error(HELP);
    return 2;
  }
  if (Object.hasOwn(COMMANDS, name)) return COMMANDS[name](args);
  if (name === "help" && args.length > 0) return run([args[0], "--help"]);
  if (["--help", "-h", "help"].includes(name)) console.log(HELP);
  else if (["--version", "-v"].includes(name)) console.log(createRequire(import.meta.url)("../package.json").version);
  else {
    const fix = didYouMean(name, Object.keys(COMMANDS)) ?? "see `timed --help`";
    throw new Failure(`unknown command ${quote(name)}; ${fix}`);
  }
  return 0;
}

// A reader that has seen enough, as `head` has, is no error, and must not hide the verdict in the exit status.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code === "EPIPE") return;
  console.error(`timed: cannot write the output: ${error.message}`);
  process.exit(2);
});

try {
  process.exitCode = await run(process.argv.slice(2));
} catch (error) {
  // Never status 1, which a CI script reads as a regression.
  if (error instanceof Failure) say(error.message);
  else console.error(error);
  process.exitCode = 2;
}
