/** Gives a longer array that begins with the values of `old`, and goes on with zeros. */
export function lengthened(length: number, old?: Float64Array): Float64Array {
  const floats = new Float64Array(length);
  if (old) floats.set(old);
  return floats;
}
