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

/** Whether an interrupt, which has called `handler`, has come in the middle of our own code. */
export function hasInterruptedUs(handler: CallableFunction): boolean {
  const callSites = callSitesAbove(handler, FAR_FRAMES);
  const outsideNode = callSites.filter((callSite) => /^(?!node:)./.test(callSite.getFileName() ?? "")).slice(0, 1);
  return [...callSites.slice(0, NEAR_FRAMES), ...outsideNode].some(
    (each) => isOurs(each) && each.getFunctionName() !== WAIT_FRAME,
  );
}
