// Reads the stack of the running code, in a context of its own, so that the program's `Error` stays as it is and none of
// the program's replacements for built-ins is called.
import { pathToFileURL } from "node:url";
import { runInNewContext } from "node:vm";
import { cached } from "../../transformer/core/cached.ts";
import { ownFile } from "../../transformer/hosts/own-package.ts";
import type { Head } from "../facts.ts";

interface CallSite extends Omit<Head, "place"> {
  isOurs: boolean;
}

const READ_STACK = `Error.stackTraceLimit = 4;
Error.prepareStackTrace = (_, callSites) => callSites;
(above) => {
  const target = {};
  Error.captureStackTrace(target, above);
  return Array.from(target.stack, (callSite) => {
    const script = callSite.getFileName() ?? "";
    return script.startsWith(folder) || script.startsWith(url) ? { isOurs: true } : {
      script,
      get from() { return [callSite.getEnclosingLineNumber(), callSite.getEnclosingColumnNumber()]; },
      get to() { return [callSite.getLineNumber(), callSite.getColumnNumber()]; },
    };
  });
}`;

const names = { folder: ownFile("/"), url: pathToFileURL(ownFile("/")).href };
const reader = cached((): ((above: unknown) => CallSite[]) => runInNewContext(READ_STACK, names));

/**
 * The head of the timed function that has called `site`. That is all that the sampler knows of a function, and a compiler
 * may have moved it. Above the runtime's frames stands that of a helper in the built file, and above that the function's.
 */
export function headBelow(site: CallableFunction): Omit<Head, "place"> | undefined {
  const [, own] = reader()(site).filter(({ isOurs }) => !isOurs);
  return own && { script: own.script, from: own.from, to: own.to };
}

/** Whether an interrupt, which has called `handler`, has come in the middle of our own code. */
export function hasInterruptedUs(handler: CallableFunction): boolean {
  return reader()(handler).some(({ isOurs }) => isOurs);
}
