"use server";

/** @timed */
export async function double(value: number) {
  return value * 2;
}
