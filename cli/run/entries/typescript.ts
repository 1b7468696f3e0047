// What `timed run` has Node load for a TypeScript program.
import { addHooks } from "../../../transformer/hosts/node/hook-chain.ts";
import { patchRequire } from "../typescript/commonjs.ts";
import { load, resolve } from "../typescript/hooks.ts";

patchRequire();
addHooks({ inThisThread: { resolve, load }, threadFile: "node/typescript-hooks.cjs" });
