// The io rows that need no server, and loading, on each Node.
import { describe } from "vitest";
import { httpTests } from "../test/io/http-suite.ts";
import { loadingTests } from "../test/io/loading-suite.ts";
import { runnersOn } from "./support/runners.ts";

describe.each(["22.3", "22", "26"])("requests on Node %s", (version) => httpTests(runnersOn(version)));

describe.each(["20", "22.3", "24"])("loading on Node %s", (version) => loadingTests(runnersOn(version)));
