// An ES module reports only its end, so its time begins at the previous step of loading. Other code may have run since:
// a module up to its top-level `await`, or the program after an `import()`. The samples show where that is so.
import { sumOf } from "../../runtime/model/figures.ts";
import type { Frame } from "../../runtime/model/types.ts";
import type { RecordedLoading } from "../../runtime/record/loading.ts";
import { TOP_LEVEL } from "./describe.ts";
import { NODE_PACKAGE, OWN_PACKAGE, profiledMs } from "./frames.ts";

/** A package's samples lack its garbage collections, so its evaluation may take this many times as long. */
const MOST_TIMES_SAMPLED = 4;
/** Where Node compiles and links modules. */
const LOADER = /^node:internal\/(?:modules|deps\/cjs-module-lexer)\//;

/** For each package, the time in which the innermost running module was one of its own. */
function evaluationTimes(profile: Frame[]): Map<string | null | undefined, number> {
  const times = new Map<string | null | undefined, number>();
  const owners: (string | null | undefined)[] = [];
  for (const frame of profile) {
    const isModule = frame.name === TOP_LEVEL && frame.package !== NODE_PACKAGE;
    const owner = isModule ? frame.package : owners[frame.parent ?? -1];
    owners.push(owner);
    if (frame.package !== OWN_PACKAGE) times.set(owner, (times.get(owner) ?? 0) + frame.selfMs);
  }
  return times;
}

/** Takes from each package the work that the samples deny, and gives that to the packages in which they show more. */
export function confirmedLoading(recorded: RecordedLoading[], profile: Frame[]): RecordedLoading[] {
  const sampled = evaluationTimes(profile);
  const loaderMs = profiledMs(profile.filter(({ file }) => LOADER.test(file)));
  const deniedMs = (each: RecordedLoading): number =>
    Math.max(0, each.workMs - loaderMs - MOST_TIMES_SAMPLED * (sampled.get(each.package) ?? 0));
  const allDeniedMs = sumOf(recorded, deniedMs);
  return recorded.map((each) => {
    // The project's samples hold its entry file, whose evaluation is no loading.
    const missedMs = each.package === null ? 0 : Math.max(0, (sampled.get(each.package) ?? 0) - each.ms);
    return { ...each, ms: each.ms - deniedMs(each) + Math.min(missedMs, allDeniedMs) };
  });
}
