import type { Place } from "../model/types.ts";

export function briefName({ name }: Place): string {
  return name;
}
