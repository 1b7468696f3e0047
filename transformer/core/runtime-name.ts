/** What timed code imports. */
export const RUNTIME = "ts-timed/runtime";
