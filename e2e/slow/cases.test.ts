// The behaviour cases, in each way that `npm test` leaves out.
import { describe } from "vitest";
import { LATER_COMPILERS } from "../../test/support/compilers.ts";
import { caseTests } from "../../test/transformer/cases-suite.ts";

/** Below ES2017, esbuild cannot keep the cases' top-level `await`. */
const LATER_WAYS = LATER_COMPILERS.map((way) => way.replace("esbuild-es2015", "esbuild-es2017"));

describe.each(["babel", "es2020", ...LATER_WAYS])("%s", caseTests);
