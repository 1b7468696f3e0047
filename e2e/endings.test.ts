// Every ending in every place on Node 20, and in the hardest place on the newest Node.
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

const BY_INTERRUPT: Ending[] = ["SIGTERM in a stuck loop", "SIGTERM in a blocking call"];

describe.each(["22.3", "26"])("Node %s", (version) => {
  endingTests(runnersOn(version), inEach(version === "26" ? ALL_ENDINGS : BY_INTERRUPT, ["a worker"]));
  unseenTests(runnersOn(version));
});

describe.each(["20", "26"])("node --watch on Node %s", (version) => restartTests(runnersOn(version), ["--watch"]));

describe("nodemon", () => {
  const watcher: string[] = [];
  beforeAll(() => void watcher.push(installProject("outputs").path("node_modules/nodemon/bin/nodemon.js")));
  restartTests(runnersOn("20"), watcher);
});
