// Puts module hooks where Node runs them soundly: in this thread if it can, and otherwise in its hooks thread.
import Module from "node:module";
import { pathToFileURL } from "node:url";
import { getEnvironmentData, isMainThread, type MessagePort, setEnvironmentData } from "node:worker_threads";
import { hidingWorkers } from "../../../node-patches/hidden-worker.ts";
import { beforeRegister } from "../../../node-patches/module-register.ts";
import { withoutNodeWarnings } from "../../../node-patches/quiet-warnings.ts";
import { warn } from "../../../runtime/api/agent.ts";
import { exists, packageTypeOf } from "../../core/project.ts";
import { realPath } from "../../core/real-path.ts";
import { ownFile } from "../own-package.ts";
import { ownFlags, valuesOf } from "./flags.ts";
import { isHooksThread } from "./hooks-thread.ts";
import { isLoadedFirst } from "./preloads.ts";

export interface HookSet {
  /** For `registerHooks`. */
  inThisThread: object;
  /** The built file that has the same hooks for the hooks thread. */
  threadFile: string;
  /** Gives the port that goes to that file's `initialize`. */
  threadPort?(): MessagePort;
  /** Called when they go there, where `require` does not reach them. */
  onMove?(): void;
}

const STARTED_BY_US = "ts-timed.hooks-thread";
const newer = Module as unknown as { registerHooks(hooks: object): { deregister(): void } };
const { register } = Module;

/** In earlier releases, a load hook in this thread takes `require.cache` from each CommonJS file that is imported. */
function hasSoundSyncHooks(): boolean {
  const [major, minor, patch] = process.versions.node.split(".").map(Number);
  const since: Record<number, number> = { 22: 22_003, 24: 11_001, 25: 1_000 };
  return major > 25 || minor * 1000 + patch >= since[major];
}

const hasLoaderFlag = valuesOf(ownFlags(), "--loader", "--experimental-loader").length > 0;

const chain = {
  /** Node mixes the two kinds of hook badly, so a loader in the hooks thread has ours go there too. */
  usesThread: hasLoaderFlag || !hasSoundSyncHooks(),
  moves: [] as (() => void)[],
  /** The hooks that have yet to be loaded into the hooks thread. */
  waiting: [] as HookSet[],
  hasOtherLoader: false,
  isWatching: false,
};

export const hooksSeeRequire = (): boolean => !chain.usesThread;

export const hasOwnHooksThread = (): boolean => chain.usesThread && !hasLoaderFlag && !chain.hasOtherLoader;

/** Without ts-timed, this thread would not have started yet, nor have run the program's preloads. */
export const isOurHooksThread = (): boolean => isHooksThread() && getEnvironmentData(STARTED_BY_US) === true;

function registerInThread({ threadFile, threadPort }: Pick<HookSet, "threadFile" | "threadPort">): void {
  if (Reflect.get(process, "permission")?.has("worker") === false) {
    warn("ES modules are not timed: the permission model allows no thread for Node's hooks. Add --allow-worker");
    return;
  }
  const url = pathToFileURL(ownFile(threadFile));
  const port = threadPort?.();
  const options = port && { data: port, transferList: [port] };
  // Node 26 warns once of `register`. That warning is the program's only if it is calling it too.
  if (chain.hasOtherLoader) register(url, options);
  else withoutNodeWarnings(() => hidingWorkers(process, () => register(url, options)));
}

/** For when the program is about to import an ES module. */
export function startHooksThread(): void {
  setEnvironmentData(STARTED_BY_US, !hasLoaderFlag && !chain.hasOtherLoader);
  for (const set of chain.waiting.splice(0)) registerInThread(set);
  setEnvironmentData(STARTED_BY_US, false);
}

export const isHooksThreadPending = (): boolean => chain.waiting.length > 0;

function moveToThread(set: HookSet): void {
  chain.waiting.push(set);
  set.onMove?.();
}

/** To start the hooks thread takes twice as long as to start Node, and a CommonJS program may never need that thread. */
function startsAsCommonJs(): boolean {
  const main = realPath(process.argv[1] ?? "");
  const isCommonJs = main.endsWith(".cjs") || (main.endsWith(".js") && packageTypeOf(main) !== "module");
  const hasOtherFlags = ownFlags().some((flag) => flag.startsWith("-") && !/^(-r|--require)(=|$)/.test(flag));
  return isMainThread && isCommonJs && !hasOtherFlags && exists(main) && isLoadedFirst();
}

/** Ours go first into the hooks thread, so that they see each source before the other loader does. */
function makeWayForOtherLoader(): void {
  if (chain.hasOtherLoader) return;
  chain.hasOtherLoader = true;
  if (chain.usesThread && !isHooksThreadPending()) registerInThread({ threadFile: "node/held-preloads.cjs" });
  chain.usesThread = true;
  for (const move of chain.moves.splice(0)) move();
  startHooksThread();
}

export function addHooks(set: HookSet): void {
  if (isHooksThread()) return;
  if (!chain.isWatching) beforeRegister(makeWayForOtherLoader);
  chain.isWatching = true;
  if (chain.usesThread) {
    moveToThread(set);
    if (chain.hasOtherLoader || !startsAsCommonJs()) startHooksThread();
    return;
  }
  const registered = newer.registerHooks(set.inThisThread);
  chain.moves.push(() => {
    registered.deregister();
    moveToThread(set);
  });
}
