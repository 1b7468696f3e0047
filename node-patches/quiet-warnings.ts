// Node 22.13 to 26 warn of `stripTypeScriptTypes`, Node 26 of `module.register`, and each of `process.binding` under
// `--pending-deprecation`. A warning can be switched off only
// for the whole process, and a call of ours is no news of the user's program.

export function withoutNodeWarnings<T>(work: () => T): T {
  const { emitWarning } = process;
  process.emitWarning = () => {};
  try {
    return work();
  } finally {
    process.emitWarning = emitWarning;
  }
}
