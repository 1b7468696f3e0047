// What both forms of the table say.
export const NO_CALLS = "ts-timed: no timed call has finished.";
export const RETURNS_PROMISE = "returns a promise";
export const ADD_AWAIT = ": add `await` to the tag";
export const CLOCK_STEP_NOTE = "Some calls were shorter than the clock's step.";
