/** One buffer, as floats and as integers. */
export interface Views {
  floats: Float64Array;
  ints: Int32Array;
}

/** Gives `length` floats, which begin with the values of `old` and go on with zeros. */
export function lengthened(length: number, old: ArrayLike<number> = []): Views {
  const floats = new Float64Array(length);
  floats.set(old);
  return { floats, ints: new Int32Array(floats.buffer) };
}
