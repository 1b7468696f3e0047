// An incremental tsc trusts its .tsbuildinfo file and never looks at the output, so it would keep plain output in a
// timed build and timed output in a plain one. A timed build therefore marks the file. The mark hides the compiler's
// version, so that plain tsc starts afresh, and says how the output was timed, so that `timed build` knows when to.
import { createHash } from "node:crypto";
import fs from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import type { Project } from "./projects.ts";

interface Mark {
  compilerVersion: string;
  recipe: string;
  /** A hash of each timed output, by its path from the state file. */
  outputs: Record<string, string>;
}

interface State {
  version: string;
  timed?: Mark;
}

export interface BuildInfo {
  /** `emitted` is what tsc wrote, and `timed` the part of it that has been replaced. */
  mark(emitted: Set<string>, timed: string[]): void;
  /** Makes the next build of either kind a full one. */
  discard(): void;
}

function hashOf(file: string): string {
  return fs.existsSync(file) ? createHash("sha256").update(fs.readFileSync(file)).digest("base64url") : "";
}

function readState(file: string): State | undefined {
  try {
    return JSON.parse(fs.readFileSync(file, "utf8"));
  } catch {
    return undefined;
  }
}

/** Keeps the file's date, which `tsc -b` compares with those of the sources. */
function writeState(file: string, state: State): void {
  const { atimeMs, mtimeMs } = fs.statSync(file);
  fs.writeFileSync(file, JSON.stringify(state));
  fs.utimesSync(file, atimeMs / 1000, mtimeMs / 1000);
}

/** Readies the project's state file for tsc: unmarks it if the output is still as it says, and removes it if not. */
export function openBuildInfo({ config, entry, settings }: Project): BuildInfo | undefined {
  const file = config.buildInfoFile;
  if (!file) return undefined;
  const folder = path.dirname(file);
  const { version } = createRequire(import.meta.url)("ts-timed/package.json");
  const recipe = JSON.stringify([version, settings.enabled, entry]);
  const discard = (): void => fs.rmSync(file, { force: true });

  const { timed: last, ...state } = readState(file) ?? {};
  const lastOutputs = Object.entries(last?.outputs ?? {});
  const holds =
    last?.recipe === recipe && lastOutputs.every(([output, hash]) => hashOf(path.resolve(folder, output)) === hash);
  if (holds) writeState(file, { ...state, version: last.compilerVersion });
  else discard();

  function mark(emitted: Set<string>, timed: string[]): void {
    const state = readState(file as string);
    if (!state) return;
    const outputs = Object.fromEntries([
      ...(holds ? lastOutputs.filter(([output]) => !emitted.has(path.resolve(folder, output))) : []),
      ...timed.map((output) => [path.relative(folder, output), hashOf(output)]),
    ]);
    const mark = { compilerVersion: state.version, recipe, outputs };
    writeState(file as string, { ...state, version: `${state.version} with ts-timed`, timed: mark });
  }
  return { mark, discard };
}
