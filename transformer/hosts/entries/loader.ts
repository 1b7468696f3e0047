// `ts-timed/loader`. It takes the plugin options, and has to run before any other loader.
import { type LoaderContext, runLoader } from "../loader.ts";

export default function timed(this: object, source: string, map?: unknown, meta?: unknown): void {
  runLoader(this as LoaderContext, source, map, meta);
}
