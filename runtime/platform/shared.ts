// A thread can hold many copies of the runtime: one for `import`, one for `require`, one in each bundle.
import { holderOf } from "./holder.ts";

/** The package's version. Copies of other releases keep their state apart, so its shape is free to change. */
export const RELEASE = "0.3.0";

const KEY = Symbol.for(`ts-timed@${RELEASE}`);
const holder: { [KEY]?: Record<string, unknown> } = holderOf(KEY);
const states = holder[KEY] ?? {};
Reflect.defineProperty(holder, KEY, { value: states });

/** One module's state: `initial` in the first copy to ask, and that same object in the others. */
/* @__NO_SIDE_EFFECTS__ */
export function shared<State>(name: string, initial: State): State {
  states[name] ??= initial;
  return states[name] as State;
}
