import { describe, inject } from "vitest";
import { contextSuite } from "../test/runtime/context-suite.ts";

describe.each(["22", "24", "26"])("Node %s", (version) => contextSuite(() => inject("nodes")[version]));
