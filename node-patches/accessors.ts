// Accessors that report a read or a write of a property. Unlike a wrapper, an accessor has returned before the method
// runs, so it is in no stack trace. Several can be put on one property.

const { defineProperty, getOwnPropertyDescriptor } = Reflect;

function defineOwn(target: object, name: string, value: unknown): void {
  defineProperty(target, name, { value, writable: true, enumerable: true, configurable: true });
}

/** `before` gets the object that the property is read from. */
export function onRead<Self>(holder: object, name: string, before: (self: Self) => void): void {
  const { get, set, enumerable } = getOwnPropertyDescriptor(holder, name) ?? {};
  let held: unknown = get ? undefined : Reflect.get(holder, name);
  defineProperty(holder, name, {
    configurable: true,
    enumerable,
    get() {
      // A tool that wraps a method reads it from the prototype.
      if (!Object.hasOwn(this, "constructor")) before(this as Self);
      return get ? get.call(this) : held;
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
