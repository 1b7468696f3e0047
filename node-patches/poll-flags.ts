// Node 20 to 26. Each SIGPROF interrupts libuv's wait for events, which then forgets how long it had waited, so that
// `eventLoopUtilization()` reads near 1. Node has libuv block the signal during that wait only if it finds `--prof` on its
// command line, and only in the main thread. `--no-prof` then keeps V8 from writing a log. `NODE_OPTIONS` refuses both.

export const POLL_FLAGS: string[] = ["--prof", "--no-prof"];

/** Takes the flags out of `execArgv`, where the program would see them and a `Worker` refuses them. */
export function hidePollFlags(execArgv: string[]): void {
  if (POLL_FLAGS.every((flag, index) => execArgv[index] === flag)) execArgv.splice(0, POLL_FLAGS.length);
}
