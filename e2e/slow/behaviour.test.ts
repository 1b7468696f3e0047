// Generated functions, in each way that `npm test` leaves out.
import { ALL_WAYS, behaviourTests } from "../../test/properties/behaviour-suite.ts";

behaviourTests(ALL_WAYS.filter((way) => way !== "text"));
