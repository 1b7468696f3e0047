// `ts-timed/runtime`: what built code imports. Code built by any release has to run on this, so nothing here may go.
// The kinds of site are separate exports so that a bundle holds only those that its tags use.
import { start } from "../api/start.ts";

export { pending } from "../platform/promises.ts";
export { adaptive } from "../sites/adaptive.ts";
export { awaited } from "../sites/awaited.ts";
export { counted } from "../sites/counted.ts";
export { grouped } from "../sites/grouped.ts";
export { lines } from "../sites/lines.ts";
export { generator, pausing, span } from "../sites/pausing.ts";
export { plain } from "../sites/plain.ts";
export { site } from "../sites/register.ts";
export { sampled } from "../sites/sampled.ts";
export { settling } from "../sites/settling.ts";
export { slow } from "../sites/slow.ts";
export { unguarded } from "../sites/unguarded.ts";

start();
