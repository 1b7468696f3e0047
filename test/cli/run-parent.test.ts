import { Project } from "../support/project.ts";
import type { Files } from "./build-suite.ts";
import { channelTests, MORE_SIGNALS, parentTests, SOME_SIGNALS, signalTests } from "./run-parent-suite.ts";
import { Runner } from "./run-suite.ts";

const newRunner = (files: Files) => new Runner(new Project(files));

signalTests(newRunner, [...SOME_SIGNALS, ...MORE_SIGNALS]);
channelTests(newRunner);
parentTests(newRunner);
