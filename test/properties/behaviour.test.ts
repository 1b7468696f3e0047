import { FRONT_ENDS } from "../support/front-ends.ts";
import { behaviourTests } from "./behaviour-suite.ts";

behaviourTests(FRONT_ENDS);
