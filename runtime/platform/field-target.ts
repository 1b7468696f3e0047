/**
 * `new Subclass(target)` puts the subclass's private fields on `target`. A program cannot see those fields, and a frozen
 * object takes them too.
 */
export class FieldTarget {
  constructor(target: object) {
    // biome-ignore lint/correctness/noConstructorReturn: the returned object becomes the subclass's `this`
    return target;
  }
}
