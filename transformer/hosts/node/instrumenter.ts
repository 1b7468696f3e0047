import type * as whole from "./entries/instrumenter.ts";

/** Loaded on first use, so that a program with no file to time never pays for it. */
export function instrumenter(): typeof whole {
  return module.require("./instrumenter.cjs");
}
