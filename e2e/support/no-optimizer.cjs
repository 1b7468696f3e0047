// A build of a few lines ends before V8's optimized code has repaid its making, which takes a quarter of the CPU time.
require("node:v8").setFlagsFromString("--max-opt=1");
