// The copy of ts-timed that is doing the build. Timed code gets its runtime: a linked workspace package may see no
// copy at all, or that of another release.
import { createRequire } from "node:module";
import path from "node:path";
import * as find from "empathic/find";
import { realPath } from "../core/real-path.ts";
import { RUNTIME } from "../core/runtime-name.ts";
import type { Settings } from "../core/settings.ts";

/** The CommonJS build, which both kinds of module can load. */
export const OWN_RUNTIME: string = createRequire(import.meta.url).resolve(RUNTIME);

/** A file in this package's `dist`. */
export function ownFile(name: string): string {
  return path.join(path.dirname(OWN_RUNTIME), name);
}

/** An ES module that passes on all of the runtime. */
export const RUNTIME_LINK: string = ownFile("runtime-link.js");

/** A bundler leaves a `require` of what it does not bundle, and that fails in an ES module. It does bundle the link. */
export function requiringByLink(settings: Settings): Settings {
  return { ...settings, runtimeSpecifier: (_, kind) => (kind === "commonjs" ? RUNTIME_LINK : RUNTIME) };
}

/** Looks as `import` and the bundlers do. `require` would also look in `NODE_PATH`, which pnpm sets. */
export function seesOwnPackage(folder: string): boolean {
  if (process.versions.pnp) return true; // Yarn falls back on the dependencies of the project's root.
  const installed = find.up("node_modules/ts-timed", { cwd: folder });
  return installed !== undefined && realPath(installed) === realPath(ownFile(".."));
}
