import { contextSuite } from "./context-suite.ts";

contextSuite(() => process.execPath);
