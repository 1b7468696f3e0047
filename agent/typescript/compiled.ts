// What Node runs for a TypeScript file. The project's compiler works in a process of its own, which keeps its time and
// its memory out of the program's.

import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { asOwnWork, reset, warn } from "../../runtime/api/agent.ts";
import { realPath } from "../../transformer/core/real-path.ts";
import { splitNodeOptions, valuesOf } from "../../transformer/hosts/node/flags.ts";
import { warnUntimed } from "../../transformer/hosts/node/warn.ts";
import { ownFile } from "../../transformer/hosts/own-package.ts";
import { writeNote } from "../roster.ts";
import { typeScriptFor } from "./installed.ts";
import { isSource, mayBeCompiled } from "./sources.ts";
import { type Compiled, REFUSED, readStored, type Stored, storeFor } from "./store.ts";
import { stripTypes } from "./strip.ts";

/** With none of the program's preloads, other than the one by which Yarn's Plug'n'Play finds the compiler. */
const preloads = valuesOf(splitNodeOptions(process.env.NODE_OPTIONS), "--require", "-r");
const flags = preloads.flatMap((file) => (/\.pnp\.c?js$/.test(file) ? ["--require", file] : []));
const isTimed = Boolean(process.env.TIMED_RUN);
const env = { ...process.env, NODE_OPTIONS: "", NODE_V8_COVERAGE: "", ...(!isTimed && { TIMED_BUILD: "off" }) };
const options = { cwd: process.cwd(), env, windowsHide: true };

function compile(file: string, isForRequire: boolean): Stored {
  const args = [...flags, ownFile("node/compile.cjs"), file, String(isForRequire)];
  const { status, stderr, signal, error } = spawnSync(process.execPath, args, options);
  const stored = readStored(storeFor(isForRequire), file);
  if (stored) return stored;
  // It went to the whole group, and the program has a handler for it.
  if (signal && /INT|TERM|HUP|QUIT|USR2/.test(signal)) return compile(file, isForRequire);
  const cause = error?.message ?? signal ?? stderr.toString().trim();
  throw new Error(`ts-timed: cannot compile ${file}: ${cause}`, { cause: status === REFUSED && cause });
}

/** Before the program has begun. Its run then starts again, or a short one would be mostly the compiler's. */
export function compileEntry(entry: string, folder: string): void {
  const file = realPath(entry);
  if (!isSource(file) || !existsSync(file) || !typeScriptFor(file) || readStored(storeFor(false), file)) return;
  try {
    asOwnWork(() => compile(file, false));
  } catch (error) {
    // Any other failure comes again when Node loads the file, and is reported there.
    const { cause } = error as Error;
    if (cause) writeNote(folder, process.pid, "refused", String(cause));
    if (cause) process.exit(REFUSED);
  }
  reset();
}

/** Gives nothing for JavaScript, unless the project compiles that too. */
export function compiledFor(file: string, isForRequire = false): Compiled | undefined {
  if (!mayBeCompiled(file)) return undefined;
  if (/\.d\.[cm]?ts$/.test(file)) return { code: "", format: "commonjs" };
  return asOwnWork(() => {
    const found = readStored(storeFor(isForRequire), file);
    if (!found && !isSource(file) && !isForRequire) return undefined;
    if (!found && !typeScriptFor(file)) return stripTypes(file, isTimed);
    const stored = found ?? compile(file, isForRequire);
    if (stored.error) throw new SyntaxError(stored.error);
    if (stored.whyUntimed) warnUntimed(file, stored.whyUntimed);
    if (stored.warning) warn(stored.warning);
    return stored;
  });
}
