// Accessors that report a read or a write of a property. Unlike a wrapper, an accessor has returned before the method
// runs, so it is in no stack trace. Several can be put on one property.

const { defineProperty, getOwnPropertyDescriptor } = Reflect;

function defineOwn(target: object, name: string, value: unknown): void {
  defineProperty(target, name, { value, writable: true, enumerable: true, configurable: true });
}

/** `before` gets the object that the property is read from. If it gives a value, the reader gets that instead. */
export function onRead<Self>(holder: object, name: string, before: (self: Self, value: never) => unknown): void {
  const { get, set, enumerable } = getOwnPropertyDescriptor(holder, name) ?? {};
  let held: unknown = get ? undefined : Reflect.get(holder, name);
  defineProperty(holder, name, {
    configurable: true,
    enumerable,
    get() {
      const value = get ? get.call(this) : held;
      // A tool that wraps a method reads it from the prototype.
      const isPrototype = Object.hasOwn(this, "constructor");
      return (isPrototype ? undefined : before(this as Self, value as never)) ?? value;
    },
    set(value) {
      if (set) set.call(this, value);
      else if (this === holder) held = value;
      else defineOwn(this, name, value);
    },
  });
}

/** Calls `after` at the next write to the object `holder`, or to each object that has `holder` as its prototype. */
export function onNextWrite<Self>(holder: object, name: string, after: (self: Self) => void): void {
  const own = getOwnPropertyDescriptor(holder, name);
  defineProperty(holder, name, {
    configurable: true,
    enumerable: own?.enumerable,
    get() {
      return own?.get ? own.get.call(this) : own?.value;
    },
    set(value) {
      if (own?.set) own.set.call(this, value);
      else defineOwn(this, name, value);
      after(this as Self);
    },
  });
}
