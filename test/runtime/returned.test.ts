import { returnedSuite } from "./returned-suite.ts";

returnedSuite(() => process.execPath);
