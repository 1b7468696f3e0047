import { fileURLToPath } from "node:url";
import { orUndefined } from "../core/or-undefined.ts";

/** V8 knows a script by a URL or a path. Gives a file's path, and any other script's name as it is. */
export function scriptName(url: string): string {
  return (url.startsWith("file:") && orUndefined(() => fileURLToPath(url))) || url;
}
