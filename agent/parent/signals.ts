// A terminal sends Ctrl-C to the program as well as to its parent, and `kill` sends it to the parent alone.
// The program has to get each signal exactly once, and Node does not say who sent one. So an idle shell, the witness,
// stands by in the same process group and names the signals that it gets.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { createInterface } from "node:readline";

/** This process stops on SIGTSTP, but not when the program stops itself. */
const PASSED_ON = "INT TERM HUP QUIT USR1 USR2 ALRM VTALRM XCPU ABRT WINCH TSTP CONT".split(" ");
/** Windows has no signals but those of the console, which reach every process in it. */
const OF_CONSOLE = ["INT", "BREAK", "HUP"];
/** `npx` passes on a SIGINT or SIGTERM that the whole group has had as well. It comes within this time. */
const DUPLICATE_MS = 500;

/** It answers each line with an empty one. If its input ends after a line with a pid, the parent has been killed. */
const WITNESS = `for name in ${PASSED_ON.join(" ")}; do trap "hit=1; echo SIG$name" $name; done
while hit=; do if read -r line; then pid=$line; echo; elif [ -z "$hit" ]; then break; fi; done
[ -z "$pid" ] || kill -KILL "$pid"`;

interface Witness {
  /** Whether it has had this signal since it was last asked. */
  hasHad(signal: NodeJS.Signals): Promise<boolean>;
  /** Names the process that is to die with this one. */
  watch(pid: number | undefined): void;
  end(): void;
}

/** With no shell, it goes by what a terminal sends. */
function guess(signal: NodeJS.Signals): boolean {
  return process.platform === "win32" || (Boolean(process.stderr.isTTY) && /INT|QUIT|WINCH|TSTP|CONT/.test(signal));
}

async function startWitness(): Promise<Witness> {
  const shell = spawn("/bin/sh", ["-c", WITNESS, "timed"], { stdio: ["pipe", "pipe", "ignore"] });
  const gone = once(shell, "close").catch(() => {});
  shell.stdin.on("error", () => {});
  const had = new Set<string>();
  const answers: (() => void)[] = [];
  createInterface(shell.stdout).on("line", (line) => (line ? had.add(line) : answers.shift()?.()));
  let watched: number | undefined;

  /** A signal that was sent before this call is named ahead of the answer. */
  function ask(): Promise<boolean> {
    shell.stdin.write(`${watched ?? ""}\n`);
    return Promise.race([new Promise<boolean>((resolve) => answers.push(() => resolve(true))), gone.then(() => false)]);
  }
  await ask();
  return {
    hasHad: async (signal) => ((await ask()) ? had.delete(signal) : guess(signal)),
    watch(pid) {
      watched = pid;
      ask();
    },
    end: () => shell.stdin.end("\n"),
  };
}

export interface SignalWatch extends Pick<Witness, "watch"> {
  /** Gives each signal its usual effect on this process again. */
  stop(): void;
}

/** Calls `listen` once for each signal, with whether the whole process group had it. */
export async function watchSignals(
  listen: (signal: NodeJS.Signals, isForGroup: boolean) => void,
): Promise<SignalWatch> {
  const signals = (process.platform === "win32" ? OF_CONSOLE : PASSED_ON).map((name) => `SIG${name}`);
  const witness = await startWitness();
  let last: { signal: NodeJS.Signals; at: number } | undefined;

  async function onSignal(signal: NodeJS.Signals): Promise<void> {
    const at = Date.now();
    const isForGroup = await witness.hasHad(signal);
    if (!isForGroup && last?.signal === signal && at - last.at < DUPLICATE_MS) return;
    last = isForGroup && /INT|TERM/.test(signal) ? { signal, at: Date.now() } : undefined;
    listen(signal, isForGroup);
    if (signal !== "SIGTSTP") return;
    // The shell takes the terminal back when this process stops. It goes on from here at SIGCONT.
    process.off(signal, onSignal).kill(process.pid, signal);
    process.on(signal, onSignal);
  }

  for (const signal of signals) process.on(signal, onSignal);
  function stop(): void {
    witness.end();
    for (const signal of signals) process.off(signal, onSignal);
  }
  return { watch: witness.watch, stop };
}
