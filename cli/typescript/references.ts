import { configAt, isFile } from "../../transformer/hosts/find.ts";
import type { Config } from "./compiler.ts";

/** The tsconfigs that a project refers to, without those that are missing. */
export function referencedConfigs({ projectReferences }: Config): string[] {
  return (projectReferences ?? []).map((reference) => configAt(reference.path)).filter(isFile);
}
