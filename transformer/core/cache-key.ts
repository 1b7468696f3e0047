import { createHash } from "node:crypto";
import fs from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import { cached } from "./cached.ts";

/** A chunk's name holds a hash of its code, so this also tells apart two git installs of one version. */
const release = cached((): string[] => {
  const manifest = createRequire(import.meta.url).resolve("ts-timed/package.json");
  const { version } = JSON.parse(fs.readFileSync(manifest, "utf8"));
  return [version, ...fs.readdirSync(path.join(manifest, "../dist/chunks")).sort()];
});

/** For a host's cache: 12 hexadecimal digits that change with this package, `TIMED_BUILD` and `options`. */
export function cacheKey(options?: unknown): string {
  const inputs = JSON.stringify([release(), process.env.TIMED_BUILD, options]);
  return createHash("sha256").update(inputs).digest("hex").slice(0, 12);
}
