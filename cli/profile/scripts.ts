// From the URL of a script that V8 has run to its file, its package and its source map.
import path from "node:path";
import type { HeldMap } from "../../agent/facts.ts";
import { cached } from "../../transformer/core/cached.ts";
import { orUndefined } from "../../transformer/core/or-undefined.ts";
import type { OwnMap } from "../../transformer/core/origins.ts";
import { packageOf } from "../../transformer/core/package-of.ts";
import { exists } from "../../transformer/core/project.ts";
import type { Settings } from "../../transformer/core/settings.ts";
import { mapLookup } from "../../transformer/hosts/map-lookup.ts";
import { ownFile } from "../../transformer/hosts/own-package.ts";
import { readSource } from "../../transformer/hosts/read-source.ts";
import { scriptName } from "../../transformer/hosts/script-name.ts";
import { savedMapOf } from "../../transformer/hosts/source-map.ts";
import { NODE_PACKAGE, OWN_PACKAGE } from "./frames.ts";

/** How files are named, which depends on the folder that the command was started in. */
export type Naming = Pick<Settings, "recordedName" | "pathFromRoot" | "includes">;

export interface Script {
  name: string;
  file: string;
  /** Absent for code with no file, which counts as a built-in does. */
  package?: string | null;
  map?(): OwnMap | undefined;
}

/** A `data:` URL is the code itself, and is not kept. */
function scriptAt(url: string, held: HeldMap | undefined, naming: Naming): Script {
  const name = scriptName(url);
  if (name.startsWith("node:")) return { name, file: name, package: NODE_PACKAGE };
  if (!path.isAbsolute(name)) return { name, file: "" };
  if (name.startsWith(ownFile("/"))) return { name, file: "", package: OWN_PACKAGE };
  const owner = packageOf(naming.pathFromRoot(name));
  // Evaluated code can give itself any path.
  if (owner === null && !exists(name)) return { name, file: "", package: null };
  const map = cached(() =>
    mapLookup(
      name,
      naming,
      orUndefined(() => savedMapOf(name, readSource(name))),
      held,
    ),
  );
  return { name, file: naming.recordedName(name), package: owner, map };
}

/** Threads share it, so that each map is read once. */
export function scriptFinder(naming: Naming): (url: string, held: HeldMap | undefined) => Script {
  const versions = cached((_url: string) => new Map<string | undefined, Script>());
  return (url, held) => {
    const script = versions(url).get(held?.mappings) ?? scriptAt(url, held, naming);
    versions(url).set(held?.mappings, script);
    return script;
  };
}
