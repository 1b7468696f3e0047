// Each reason for the verdict `unsure`, with what would decide it.

const NOISE = {
  "few runs":
    "a busy machine can do this to so few runs. Record more runs a side, in turns: five decide a change of 30%.",
  crowded:
    "other jobs took the processor during these calls. Record both sides again, in turns, with fewer jobs beside them.",
  noisy: "only some calls or runs have changed, as on a busy machine. Record more runs a side, in turns.",
  "few calls": "one pause can do this to so few calls. Call the function at least five times in a run.",
  "too short": "inlining or a cache miss can do this to so short a call. Time the loop that calls it.",
  "brief wait": "a late wake-up can do this to so brief a wait. Time the loop that calls it, or use --metric calls.",
};

/** The two sides have no figures that could be set against each other. */
export const NOT_COMPARABLE = {
  "no figure": "a side has no such figure for this function. Choose another --metric.",
  "promise not followed in base":
    "the base timed the function only until it returned its promise. Record the base again, with this release.",
  "promise not followed":
    "the head timed the function only until it returned its promise or thenable. Make it an async function that awaits the result and record both sides again, or use --metric calls.",
};

export const DOUBTS = { ...NOISE, ...NOT_COMPARABLE };

export type Doubt = keyof typeof DOUBTS;
