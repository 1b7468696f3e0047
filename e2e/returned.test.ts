import { describe, inject } from "vitest";
import { returnedSuite } from "../test/runtime/returned-suite.ts";

describe.each(["22", "24", "26"])("Node %s", (version) => returnedSuite(() => inject("nodes")[version]));
