import type { Word } from "../../text/words.ts";
import type { Output } from "../output.ts";

export function openSystemOutput(_word: Word): Output {
  throw new Error("it needs Node, Bun or Deno");
}

export function announceOutputs(): void {}

export function passToWorkers(_list: string): void {}
