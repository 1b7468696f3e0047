// What `ts-timed/register` loads into Node's hooks thread. It is no public entry.
export { loadAsync as load, resolveAsync as resolve } from "../node/hooks.ts";
