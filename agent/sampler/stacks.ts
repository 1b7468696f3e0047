// Reads the stack of the running code. `Error` is that of our own realm, so the program's stays as it is.
import { pathToFileURL } from "node:url";
import { WAIT_FRAME } from "../../node-patches/atomics-wait.ts";
import { ownFile } from "../../transformer/hosts/own-package.ts";
import type { Head } from "../facts.ts";

const OWN_FOLDERS = [ownFile("/"), pathToFileURL(ownFile("/")).href];
/** So many frames are enough to reach a timed function from `site`, and our code from a built-in that the program has replaced. */
const NEAR_FRAMES = 4;
/** So many are enough to reach our code from any part of Node that the runtime calls. */
const FAR_FRAMES = 12;

function callSitesAbove(callee: CallableFunction, frames: number): NodeJS.CallSite[] {
  const { stackTraceLimit, prepareStackTrace } = Error;
  const target: { stack?: NodeJS.CallSite[] } = {};
  try {
    Error.stackTraceLimit = frames;
    Error.prepareStackTrace = (_, callSites) => callSites;
    Error.captureStackTrace(target, callee);
    return [...(target.stack ?? [])];
  } finally {
    Object.assign(Error, { stackTraceLimit, prepareStackTrace });
  }
}

function isOurs(callSite: NodeJS.CallSite): boolean {
  return OWN_FOLDERS.some((folder) => callSite.getFileName()?.startsWith(folder));
}

/**
 * The head of the timed function that has called `site`. That is all that the sampler knows of a function, and a compiler
 * may have moved it. Above the runtime's frames stands that of a helper in the built file, and above that the function's.
 */
export function headAbove(site: CallableFunction): Omit<Head, "place"> | undefined {
  const [, own] = callSitesAbove(site, NEAR_FRAMES).filter((callSite) => !isOurs(callSite));
  return (
    own && {
      script: own.getFileName() ?? "",
      from: [Number(own.getEnclosingLineNumber()), Number(own.getEnclosingColumnNumber())],
      to: [Number(own.getLineNumber()), Number(own.getColumnNumber())],
    }
  );
}

/** Whether the module that has called `callee` still runs under Node's loader. After a top-level `await`, it does not. */
export function isRunByLoader(callee: CallableFunction): boolean {
  const [, below] = callSitesAbove(callee, 2);
  return below?.isAsync() === false && String(below.getFileName()).startsWith("node:internal/modules/");
}

/**
 * These parts of Node have native code fill one array for the whole thread, and then read it. If we parsed a URL between
 * those two steps, say, the program's `URL` would get the parts of ours.
 */
const SHARES_ARRAYS = /^node:(?:fs|url|internal\/(?:url|fs\/|process\/per_thread|perf\/))/;

/** Whether an interrupt, which has called `handler`, has come where a collection could spoil our work or Node's. */
export function isUnsafeInterrupt(handler: CallableFunction): boolean {
  const callSites = callSitesAbove(handler, FAR_FRAMES);
  const files = callSites.map((callSite) => callSite.getFileName() ?? "");
  const outsideNodeAt = [...files, "end"].findIndex((file) => file !== "" && !file.startsWith("node:"));
  const isInOurCode = callSites.some(
    (each, at) => (at < NEAR_FRAMES || at === outsideNodeAt) && isOurs(each) && each.getFunctionName() !== WAIT_FRAME,
  );
  return isInOurCode || files.slice(0, outsideNodeAt).some((file) => SHARES_ARRAYS.test(file));
}
