/**
 * A copy for use during timed calls. V8 compiles a RegExp on its first two uses with each width of string, and aborts
 * the process if that overflows the stack. So those uses are made here.
 */
export function precompiled(pattern: RegExp): RegExp {
  const copy = new RegExp(pattern);
  for (const text of ["a", "a", "\u0100", "\u0100"]) text.search(copy);
  return copy;
}
