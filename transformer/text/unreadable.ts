// Our parser refuses a few rare forms that compilers accept. That stops a build only if a tag would be lost.
// One such form is `export default @sealed abstract class`.
import { guardDepth, TimedError, UNTIMED } from "../core/errors.ts";
import { seemsTagged } from "../core/tags.ts";

function printWarning({ message }: TimedError): void {
  console.warn(message + UNTIMED);
}

/** Gives `null`, and calls `onUnreadable`, if `work` cannot read a file that has no tag. */
export function unlessUnreadable<T>(
  text: string,
  fileName: string,
  onUnreadable: ((error: TimedError) => void) | undefined,
  work: () => T,
): T | null {
  try {
    return guardDepth(fileName, work);
  } catch (error) {
    if (!(error instanceof TimedError) || seemsTagged(text) || !error.isUnreadable) throw error;
    (onUnreadable ?? printWarning)(error);
    return null;
  }
}
