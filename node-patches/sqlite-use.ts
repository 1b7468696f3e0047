// Node 22.5 to 26. `node:sqlite` does not announce that a database has been opened.
import { onRead } from "./accessors.ts";
import { whenBuiltInLoads } from "./builtin-loads.ts";

/** A program calls one of these before any statement runs. */
const FIRST_METHODS = ["exec", "prepare", "createTagStore"];

/** Calls `onUse` before `node:sqlite` runs a statement. A database in memory counts too, since it can attach a file. */
export function beforeSqliteUse(process: NodeJS.Process, onUse: () => void): void {
  whenBuiltInLoads<{ DatabaseSync: { prototype: object } }>(process, "sqlite", ({ DatabaseSync: { prototype } }) => {
    for (const name of FIRST_METHODS) if (name in prototype) onRead(prototype, name, () => onUse());
  });
}
