import { behaviourTests } from "./behaviour-suite.ts";

behaviourTests(["text"]);
