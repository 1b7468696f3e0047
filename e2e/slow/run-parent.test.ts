import type { Files } from "../../test/cli/build-suite.ts";
import { channelTests, MORE_SIGNALS, parentTests, SOME_SIGNALS, signalTests } from "../../test/cli/run-parent-suite.ts";
import { Runner } from "../../test/cli/run-suite.ts";
import { Project } from "../../test/support/project.ts";

const newRunner = (files: Files) => new Runner(new Project(files));

signalTests(newRunner, [...SOME_SIGNALS, ...MORE_SIGNALS]);
channelTests(newRunner);
parentTests(newRunner);
