// `ts-timed/register`. Both of its builds load one copy of the hooks.
import { createRequire } from "node:module";

createRequire(import.meta.url)("./node/install.cjs");
