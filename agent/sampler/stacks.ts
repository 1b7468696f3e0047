// Reads the stack of the running code. `Error` is that of our own realm, so the program's stays as it is.
import { pathToFileURL } from "node:url";
import { WAIT_FRAME } from "../../node-patches/atomics-wait.ts";
import { ownFile } from "../../transformer/hosts/own-package.ts";
import type { Head } from "../facts.ts";

const OWN_FOLDERS = [ownFile("/"), pathToFileURL(ownFile("/")).href];
const FRAMES = 4;

function callSitesAbove(callee: CallableFunction): NodeJS.CallSite[] {
  const { stackTraceLimit, prepareStackTrace } = Error;
  const target: { stack?: NodeJS.CallSite[] } = {};
  try {
    Error.stackTraceLimit = FRAMES;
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
  const [, own] = callSitesAbove(site).filter((callSite) => !isOurs(callSite));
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
  return callSitesAbove(handler).some((callSite) => isOurs(callSite) && callSite.getFunctionName() !== WAIT_FRAME);
}
