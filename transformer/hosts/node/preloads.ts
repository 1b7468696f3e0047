// What Node loads before the program, by `--require` and `--import`.

import { createRequire } from "node:module";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { orUndefined } from "../../core/or-undefined.ts";
import { ownFile } from "../own-package.ts";
import { ownFlags, valuesOf } from "./flags.ts";
import { isInScope } from "./time-file.ts";

function fileOf(specifier: string): string | undefined {
  if (specifier.startsWith("file:")) return orUndefined(() => fileURLToPath(specifier));
  return orUndefined(() => createRequire(path.resolve("package.json")).resolve(specifier));
}

/** Whether nothing but dependencies was preloaded before this package. It is false in doubt. */
export function isLoadedFirst(): boolean {
  const flags = ownFlags();
  for (const file of [...valuesOf(flags, "--require", "-r"), ...valuesOf(flags, "--import")].map(fileOf)) {
    if (file?.startsWith(ownFile(path.sep))) return true;
    if (!file || !/[\\/](?:node_modules[\\/]|\.pnp\.c?js$)/.test(file) || isInScope(file)) return false;
  }
  return false;
}
