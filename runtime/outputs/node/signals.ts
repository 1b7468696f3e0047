// The output word `signals`. It starts the watchdog at once. On a host that can have none, it listens in the main thread,
// where a signal waits for synchronous work to end, and is lost if that work calls `process.exit()` or throws uncaught.
import { delayBeforeExit } from "../../../node-patches/last-loop-turn.ts";
import { queueMicrotask, turnLoop } from "../../platform/host.ts";
import { isWorkerThread, node } from "../../platform/node.ts";
import { shared } from "../../platform/shared.ts";
import { writeOutputs } from "../write.ts";
import { isUnhandled, OUR_SIGNAL_LISTENER } from "./exit.ts";
import { refuse } from "./system.browser.ts";
import { startWatchdog } from "./watchdog/start.ts";

const WRITTEN_ON = ["SIGINT", "SIGTERM"];

/** The patch for the event loop's last turn cannot be taken back, so it is made once. */
const lastTurn = shared("last-turn", { isPatched: false, isWanted: false });

/** Returns the function that removes the listeners. */
function writeOn(signal: string, process: NodeJS.Process): () => void {
  const events: NodeJS.EventEmitter = process;
  let isWanted = true;
  // Our listener has to run first: a `once` handler that has run is no longer listed, and the signal would seem unhandled.
  function moveFirst(): void {
    if (!isWanted) return;
    const isListed = events.listeners(signal).includes(onSignal);
    events.prependListener(signal, onSignal);
    if (isListed) events.off(signal, onSignal); // Node removes the last of the two.
  }
  function onNewListener(event: string | symbol, listener: object): void {
    if (event === signal && !(OUR_SIGNAL_LISTENER in listener)) queueMicrotask(moveFirst);
  }
  function onSignal(_name: unknown, number?: unknown): void {
    // The program's own `process.emit(signal)` passes no number, and kills nothing.
    if (number !== undefined && isUnhandled(process, signal)) process.kill(process.pid, signal);
    else writeOutputs("signal");
    // Some handlers kill the process only if no other is listening, so they must not see this one.
    events.off(signal, onSignal);
    queueMicrotask(moveFirst);
  }
  Object.assign(onSignal, { [OUR_SIGNAL_LISTENER]: true });
  moveFirst();
  events.on("newListener", onNewListener);
  return () => {
    isWanted = false;
    events.off(signal, onSignal).off("newListener", onNewListener);
  };
}

function listenInThisThread(process: NodeJS.Process): () => void {
  if (!lastTurn.isPatched) {
    delayBeforeExit(process, () => {
      if (lastTurn.isWanted) turnLoop();
      return lastTurn.isWanted;
    });
  }
  lastTurn.isPatched = lastTurn.isWanted = true;
  const removers = WRITTEN_ON.map((signal) => writeOn(signal, process));
  return () => {
    lastTurn.isWanted = false;
    for (const remove of removers) remove();
  };
}

export function startSignals(): () => void {
  const process = node ?? refuse();
  if (isWorkerThread()) return () => {};
  const watchdog = startWatchdog(process);
  if (!watchdog?.waitUntilListening()) return listenInThisThread(process);
  const onHandled = (signal: string): void => void (WRITTEN_ON.includes(signal) && writeOutputs("signal"));
  watchdog.worker.on("message", onHandled).unref();
  return () => watchdog.worker.off("message", onHandled);
}
