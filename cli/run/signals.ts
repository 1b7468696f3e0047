// A terminal sends Ctrl-C to the program as well as to this command, and `kill` sends it to this command alone.
// The program has to get it exactly once, and Node does not say who sent a signal. So an idle shell stands by in the
// same process group: if the signal has ended it, the program has had it too.
import { spawn } from "node:child_process";

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP", "SIGQUIT"] as const;
/** `npx` and `timeout` pass on a signal that the whole group has had as well. It comes within this time. */
const DUPLICATE_MS = 500;

interface Witness {
  /** Whether it has been ended. A signal that was sent before this call comes ahead of its echo. */
  wasHit(): Promise<boolean>;
  end(): void;
}

function startWitness(): Witness {
  // Windows has no signals but those of the console, which reach every process in it.
  if (process.platform === "win32") return { wasHit: async () => true, end() {} };
  const shell = spawn("/bin/sh", ["-c", "ulimit -c 0; while read -r line; do echo; done"], {
    stdio: ["pipe", "pipe", "ignore"],
  });
  const ended = new Promise<boolean>((resolve) => {
    shell.on("exit", () => resolve(true)).on("error", () => resolve(Boolean(process.stderr.isTTY)));
  });
  shell.stdin.on("error", () => {}); // It has been ended, which "exit" reports.
  function wasHit(): Promise<boolean> {
    shell.stdin.write("\n");
    return Promise.race([ended, new Promise<boolean>((resolve) => shell.stdout.once("data", () => resolve(false)))]);
  }
  return { wasHit, end: () => shell.stdin.end() };
}

/** Calls `listen` once for each signal, with whether the whole process group had it. Returns the remover. */
export function onSignals(listen: (signal: NodeJS.Signals, isForGroup: boolean) => void): () => void {
  let witness = startWitness();
  let isListening = true;
  let queue = Promise.resolve();
  let last: { signal: NodeJS.Signals; at: number } | undefined;

  async function sort(signal: NodeJS.Signals, at: number): Promise<void> {
    const isForGroup = isListening && (await witness.wasHit());
    if (!isListening) return;
    if (isForGroup) witness = startWitness();
    else if (last?.signal === signal && at - last.at < DUPLICATE_MS) return;
    last = isForGroup ? { signal, at: Date.now() } : undefined;
    listen(signal, isForGroup);
  }

  function onSignal(signal: NodeJS.Signals): void {
    const at = Date.now();
    queue = queue.then(() => sort(signal, at));
  }

  for (const signal of SIGNALS) process.on(signal, onSignal);
  return () => {
    isListening = false;
    witness.end();
    for (const signal of SIGNALS) process.off(signal, onSignal);
  };
}
