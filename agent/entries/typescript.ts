// What `timed run` has Node load for a TypeScript program.
import { isMainThread } from "node:worker_threads";
import { addHooks } from "../../transformer/hosts/node/hook-chain.ts";
import { patchRequire } from "../typescript/commonjs.ts";
import { compileEntry } from "../typescript/compiled.ts";
import { load, resolve } from "../typescript/hooks.ts";

patchRequire();
addHooks({ inThisThread: { resolve, load }, threadFile: "node/typescript-hooks.cjs" });
if (isMainThread && process.env.TIMED_RUN && process.argv[1]) compileEntry(process.argv[1], process.env.TIMED_RUN);
