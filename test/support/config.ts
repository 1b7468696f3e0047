import { availableParallelism } from "node:os";
import type { ViteUserConfig } from "vitest/config";
import { BaseSequencer, type TestSpecification } from "vitest/node";
import { CHECKOUT } from "./project.ts";

/** In a new checkout Vitest starts the largest files first, and a short file that calls a long suite would run on alone. */
function startingWith(files: string[]) {
  const rank = ({ moduleId }: TestSpecification) => {
    const index = files.findIndex((file) => moduleId.endsWith(`/${file}.test.ts`));
    return index < 0 ? files.length : index;
  };
  return class extends BaseSequencer {
    override async sort(all: TestSpecification[]) {
      return (await super.sort(all)).sort((a, b) => rank(a) - rank(b));
    }
  };
}

/** What `npm test` and the end-to-end run have in common. `slowest` names test files, without `.test.ts`. */
export function commonSettings(slowest: string[]) {
  return {
    globalSetup: ["test/support/build.ts"],
    setupFiles: "test/support/setup.ts",
    // The tests run the build, so their imports do not show which sources they depend on.
    forceRerunTriggers: [
      `${CHECKOUT}/{runtime,transformer,agent,io,node-patches,cli,scripts,fixtures}/**`,
      `${CHECKOUT}/*.{json,ts}`,
    ],
    // The extra worker uses the time in which a test's program sleeps.
    maxWorkers: availableParallelism() + 1,
    sequence: { sequencer: startingWith(slowest) },
  } satisfies ViteUserConfig["test"];
}
