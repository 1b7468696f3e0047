import { describe } from "vitest";
import { caseTests } from "./cases-suite.ts";

describe.each(["es2022", "text"])("%s", caseTests);
