// Every ending on the test run's own Node, and those that depend on the version on the others.
import { beforeAll, describe } from "vitest";
import {
  ALL_ENDINGS,
  ALL_PLACES,
  type Ending,
  endingTests,
  type Place,
  restartTests,
} from "../test/cli/endings-suite.ts";
import { unseenTests } from "../test/cli/unseen-suite.ts";
import { installProject } from "./support/install.ts";
import { runnersOn } from "./support/runners.ts";

const inEach = (endings: Ending[], places: Place[]) =>
  endings.flatMap((ending) => places.map((place): [Ending, Place] => [ending, place]));

describe("Node 20", () => endingTests(runnersOn("20"), inEach(ALL_ENDINGS, ALL_PLACES)));

describe.each(["22.3", "24", "26"])("Node %s", (version) => {
  endingTests(runnersOn(version), inEach(ALL_ENDINGS, ["a worker"]));
  unseenTests(runnersOn(version));
});

describe.each(["20", "26"])("node --watch on Node %s", (version) => restartTests(runnersOn(version), ["--watch"]));

describe("nodemon", () => {
  const watcher: string[] = [];
  beforeAll(() => void watcher.push(installProject("outputs").path("node_modules/nodemon/bin/nodemon.js")));
  restartTests(runnersOn("20"), watcher);
});
