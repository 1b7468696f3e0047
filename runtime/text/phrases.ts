// What both forms of the table say.
export const NO_CALLS = "ts-timed: no timed call has finished.";
export const UNFOLLOWED_PROMISE = "returned a promise that was not followed: > marks a time to the return";
export const CLOCK_STEP_NOTE = "Some calls were shorter than the clock's step.";
