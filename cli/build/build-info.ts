// An incremental tsc trusts its .tsbuildinfo file and never looks at the output, so it would keep plain output in a
// timed build and timed output in a plain one. A timed build therefore marks the file. The mark hides the compiler's
// version, so that plain tsc starts afresh, and says how the output was timed, so that `timed build` knows when to.

import { createHash } from "node:crypto";
import fs from "node:fs";
import path from "node:path";
import { orUndefined } from "../../transformer/core/or-undefined.ts";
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

/** For each project that emits scripts, by the path of its state file. */
export type BuildInfos = Map<string | undefined, BuildInfo>;

interface BuildInfo {
  /** `emitted` is what tsc wrote, and `timed` the part of it that has been replaced. */
  record(emitted: Set<string>, timed: string[]): void;
  /** Whether tsc has written the file since it was opened or marked. */
  isRewritten(): boolean;
  /** Says in the file that the output is as recorded. */
  mark(): void;
  /** Makes the next build of either kind a full one. */
  discard(): void;
  /** Discards the file unless it is marked. */
  close(): void;
}

function hashOf(file: string): string {
  return fs.existsSync(file) ? createHash("sha256").update(fs.readFileSync(file)).digest("base64url") : "";
}

function readState(file: string): State | undefined {
  return orUndefined(() => JSON.parse(fs.readFileSync(file, "utf8")));
}

/** Keeps the file's date, which `tsc -b` compares with those of the sources. */
function writeState(file: string, state: State): void {
  const { atimeMs, mtimeMs } = fs.statSync(file);
  fs.writeFileSync(file, JSON.stringify(state));
  fs.utimesSync(file, atimeMs / 1000, mtimeMs / 1000);
}

/** Readies the project's state file for tsc: unmarks it if the output is still as it says, and removes it if not. */
function openBuildInfo(file: string, recipe: string): BuildInfo {
  const folder = path.dirname(file);
  const discard = (): void => fs.rmSync(file, { force: true });
  const changedAt = (): number | undefined => fs.statSync(file, { throwIfNoEntry: false })?.ctimeMs;

  const { timed: last, ...state } = readState(file) ?? {};
  const outputs = new Map(Object.entries(last?.outputs ?? {}));
  if (
    last?.recipe === recipe &&
    [...outputs].every(([output, hash]) => hashOf(path.resolve(folder, output)) === hash)
  ) {
    writeState(file, { ...state, version: last.compilerVersion });
  } else {
    outputs.clear();
    discard();
  }
  let ourChange = changedAt();

  function record(emitted: Set<string>, timed: string[]): void {
    for (const output of emitted) outputs.delete(path.relative(folder, output));
    for (const output of timed) outputs.set(path.relative(folder, output), hashOf(output));
  }

  function mark(): void {
    const state = readState(file);
    if (!state) return;
    const compilerVersion = state.timed?.compilerVersion ?? state.version;
    const timed = { compilerVersion, recipe, outputs: Object.fromEntries(outputs) };
    writeState(file, { ...state, version: `${compilerVersion} with ts-timed`, timed });
    ourChange = changedAt();
  }

  function close(): void {
    if (!readState(file)?.timed) discard();
  }
  return { record, isRewritten: () => changedAt() !== ourChange, mark, discard, close };
}

export function openBuildInfos(projects: Project[]): BuildInfos {
  return new Map(
    projects.flatMap(({ emitsScripts, config: { buildInfoFile: file }, recipe }) =>
      emitsScripts && file ? [[file, openBuildInfo(file, recipe)]] : [],
    ),
  );
}
