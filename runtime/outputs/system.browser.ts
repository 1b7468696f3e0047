import type { Output } from "../registry.ts";
import type { Word } from "./words.ts";

export function openSystemOutput(_word: Word): Output {
  throw new Error("it needs Node, Bun or Deno");
}

/** Returns the function that stops it. */
export function startTimer(tick: () => void, ms: number): () => void {
  const timer = setInterval(tick, ms);
  return () => clearInterval(timer);
}
