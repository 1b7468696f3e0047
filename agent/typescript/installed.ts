import path from "node:path";
import { findTypeScript, type InstalledTypeScript } from "../../transformer/hosts/find.ts";

export const INSTALL_ADVICE = "install TypeScript 5, 6, or 7.1 or later, or run `npm install --save-dev tsx`";

/** A TypeScript that can compile this file by itself. */
export function typeScriptFor(file: string): InstalledTypeScript | undefined {
  const installed = findTypeScript(path.dirname(file));
  return installed?.problem ? undefined : installed;
}
