import { createRequire } from "node:module";

export const RUNTIME = "ts-timed/runtime";

/** For timed files that cannot see the package, as when it is installed elsewhere. Both kinds of module can load it. */
export const OWN_RUNTIME: string = createRequire(import.meta.url).resolve(RUNTIME);
