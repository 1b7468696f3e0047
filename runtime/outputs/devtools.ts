import { formatName } from "../format.ts";
import { realPerformance } from "../host.ts";
import type { Output } from "../registry.ts";
import { describeError, warn } from "../warn.ts";

/** The timeline keeps every measure for good. Profilers and observers get theirs at once, so old ones can go. */
const MOST_KEPT = 100_000;

export function devtoolsOutput(): Output {
  const timeline = realPerformance();
  const names = new Set<string>();
  let kept = 0;
  return {
    observer: {
      wants: () => true,
      end({ name, by, file, line, failed, startMs }, { endMs }) {
        try {
          if (++kept > MOST_KEPT) {
            for (const each of names) timeline.clearMeasures(each);
            kept = 1;
          }
          const title = formatName(name, by);
          names.add(title);
          timeline.measure(title, { start: startMs, end: endMs, detail: { file, line, failed } });
        } catch (error) {
          warn(`the output "devtools" failed: ${describeError(error)}`, "devtools");
        }
      },
    },
  };
}
