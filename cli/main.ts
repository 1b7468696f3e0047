// The `timed` command.
import { RELEASE } from "../runtime/model/release.ts";
import { didYouMean, quote } from "../transformer/core/suggest.ts";
import { HelpAsked } from "./arguments.ts";
import { Failure, say } from "./failure.ts";

/** Takes the arguments after the command's name, and gives the exit status. */
type Command = (args: string[]) => Promise<number>;

/** Loaded on demand, so that reading a snapshot never waits for a parser or a compiler. */
const COMMANDS: Record<string, () => Promise<Command>> = {
  run: async () => (await import("./run/index.ts")).run,
  build: async () => (await import("./build/index.ts")).build,
  report: async () => (await import("./report/index.ts")).report,
  compare: async () => (await import("./compare/index.ts")).compare,
};

const HELP = `Usage: timed COMMAND [OPTION...]

  timed run FILE [ARG...]          run a program with every function timed, and report
  timed run -- COMMAND...          the same for a command, such as npm start
  timed build [-p tsconfig.json]   compile as tsc would, with the @timed tags applied
  timed report FILE...             merge snapshots and print them, or draw them as HTML
  timed compare BASE HEAD          exit with status 1 if a function is slower, or called more

  timed COMMAND --help             the options of a command
  timed --version                  the version of ts-timed

A timed program writes a snapshot when it is run with TIMED=json:timings.json.`;

/** A reader that has seen enough, as `head` has, is no error, and must not hide the verdict in the exit status. */
function onOutputError(error: NodeJS.ErrnoException): void {
  if (error.code === "EPIPE") return;
  console.error(`timed: cannot write the output: ${error.message}`);
  process.exit(2);
}

async function run([name, ...args]: string[]): Promise<number> {
  if (name === undefined) {
    console.error(HELP);
    return 2;
  }
  if (name === "help" && args.length > 0) return run([args[0], "--help"]);
  // Before the first use of a stream: `timed run` notes the open descriptors as it loads.
  const command = Object.hasOwn(COMMANDS, name) ? await COMMANDS[name]() : undefined;
  process.stdout.on("error", onOutputError);
  if (command) return command(args);
  if (["--help", "-h", "help"].includes(name)) console.log(HELP);
  else if (["--version", "-v"].includes(name)) console.log(RELEASE);
  else {
    const fix = didYouMean(name, Object.keys(COMMANDS)) ?? "see `timed --help`";
    throw new Failure(`unknown command ${quote(name)}; ${fix}`);
  }
  return 0;
}

function statusAfter(error: unknown): number {
  if (error instanceof HelpAsked) console.log(error.message);
  else if (error instanceof Failure) say(error.message);
  else console.error(error);
  // Never status 1, which a CI script reads as a regression.
  return error instanceof HelpAsked ? 0 : 2;
}

run(process.argv.slice(2))
  .catch(statusAfter)
  .then((status) => {
    process.exitCode = status;
  });
