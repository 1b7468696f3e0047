import { FieldTarget } from "../runtime/platform/field-target.ts";

export interface HiddenField<Target, Value> {
  get(target: Target): Value | undefined;
  set(target: Target, value: Value | undefined): void;
}

/** Holds a value on a driver's objects, where the program cannot see it. Unlike a WeakMap, it does not slow the collector. */
export function hiddenField<Target extends object, Value>(): HiddenField<Target, Value> {
  return class Carrier extends FieldTarget {
    #value: Value | undefined;
    static get(target: Target): Value | undefined {
      return #value in target ? target.#value : undefined;
    }
    static set(target: Target, value: Value | undefined): void {
      (#value in target ? target : new Carrier(target)).#value = value;
    }
  };
}
