// Generated functions, where a compiler rewrites the timed code for its target.
import { ALL_WAYS, behaviourTests } from "../test/properties/behaviour-suite.ts";
import { frontEnds } from "../test/support/front-ends.ts";

behaviourTests(ALL_WAYS.filter((way) => !(way in frontEnds)));
