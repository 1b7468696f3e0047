// What `ts-timed/register` loads into Node's hooks thread.
import { patchCommonJs } from "../commonjs.ts";

export { loadAsync as load, resolveAsync as resolve } from "../hooks.ts";

// A later loader may be ts-node's.
patchCommonJs();
