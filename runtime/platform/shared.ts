// A thread can hold many copies of the runtime: one for `import`, one for `require`, one in each bundle. The copies of
// one release share their state, through the global object.
// Copies of other releases keep their state apart, so the shape of the state is free to change.
import { RELEASE } from "../model/release.ts";

const KEY = Symbol.for(`ts-timed@${RELEASE}`);
// A frozen global object takes no new property, so then the state is kept on `process`.
const host: object = KEY in globalThis || Object.isExtensible(globalThis) ? globalThis : (globalThis.process ?? {});
const states: Record<string, unknown> = Reflect.get(host, KEY) ?? {};
Reflect.defineProperty(host, KEY, { value: states });

/** Gives one module's state: `initial` in the first copy that asks, and that same object in the other copies. */
/* @__NO_SIDE_EFFECTS__ */
export function shared<State>(name: string, initial: State): State {
  states[name] ??= initial;
  return states[name] as State;
}
