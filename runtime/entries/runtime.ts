// `ts-timed/runtime`: what this release's built code imports. Each tag option with code of its own is an export, so that
// a bundle holds only the options that its tags use.
import { start } from "../api/start.ts";

export { pending } from "../platform/promises.ts";
export { bareSuper } from "../sites/bare-super.ts";
export { grouped } from "../sites/grouped.ts";
export { lines } from "../sites/lines.ts";
export { site } from "../sites/register.ts";
export { counted } from "../sites/skipping/counted.ts";
export { adaptive } from "../sites/skipping/every-auto.ts";
export { sampled } from "../sites/skipping/every-n.ts";
export { slow } from "../sites/slow.ts";

start();
