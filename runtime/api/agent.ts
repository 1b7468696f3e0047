// All that `timed run` and the loader may use of the runtime in the program's process. The linter holds them to this.
export { setAlarm } from "../calls/alarm.ts";
export { attach } from "../calls/attach.ts";
export { recording } from "../calls/functions.ts";
export { asOwnWork, discountLoading } from "../calls/own-time.ts";
export { reset } from "../calls/snapshot.ts";
export { offTheClock, stack } from "../calls/stack.ts";
export { exitWriter } from "../outputs/node/exit.ts";
export { restoreStdio } from "../outputs/node/stdio.ts";
export { parseWord } from "../outputs/word-list.ts";
export { WORDS } from "../outputs/words.ts";
export { now } from "../platform/clock.ts";
export { repeat } from "../platform/host.ts";
export { warn } from "../platform/warn.ts";
export { periodStartMs, startRun } from "../record/run.ts";
export { allowStandingDown, type CallsByCaller, limitGaps } from "../sites/skipping/standing-down.ts";
export { emptied } from "./merge.ts";
