/**
 * A copy for use during timed calls. V8 compiles a RegExp on its first two uses with each width of string, and aborts
 * the process if that overflows the stack. So those uses are made here.
 */
export function precompiled(pattern: RegExp): RegExp {
  const copy = new RegExp(pattern);
  const wide = String.fromCharCode(256); // As a literal it would make the whole built file wide, and slower to load.
  for (const text of ["a", "a", wide, wide]) text.search(copy);
  return copy;
}
