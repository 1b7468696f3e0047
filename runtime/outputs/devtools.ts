import { addObserver } from "../calls/observe.ts";
import { realPerformance } from "../platform/host.ts";
import { describeError, warn } from "../platform/warn.ts";
import { rowName } from "../text/format.ts";

/** The timeline keeps every measure for good. Profilers and observers get a measure at once, so old ones are cleared. */
const MOST_KEPT = 100_000;

export function startDevtools(): () => void {
  const timeline = realPerformance();
  if (!timeline?.measure) throw new Error("this host has no performance.measure");
  const names = new Set<string>();
  let kept = 0;
  return addObserver({
    wants: () => true,
    end({ row, startMs }, { endMs, ok }) {
      const { kind, file, line } = row.identity;
      try {
        if (++kept > MOST_KEPT) {
          for (const each of names) timeline.clearMeasures(each);
          kept = 1;
        }
        const title = rowName(row.identity);
        names.add(title);
        timeline.measure(title, {
          start: startMs,
          end: endMs,
          detail: { ...(kind && { kind }), file, line, failed: !ok },
        });
      } catch (error) {
        warn(`the output "devtools" failed: ${describeError(error)}`, "devtools");
      }
    },
  });
}
