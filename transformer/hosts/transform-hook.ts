// The `transform` hook of Vite, Rollup and Rolldown.
import type { Plugin } from "vite";
import { TimedError } from "../core/errors.ts";
import type { Settings } from "../core/settings.ts";
import { timeSource } from "./source.ts";

/** Another plugin's own module, or a file that is imported as something other than its code. */
const NOT_SOURCE = /^\0|[?&](?:raw|url|worker|sharedworker)(?:&|$)/;
/** Code in a kind of file that the plugin cannot read. */
const OUT_OF_REACH = /\.(?:astro|mdx|marko)$|[?&]html-proxy\b.*\.js$/;
const TAG_IN_COMMENT = /(?:\/\/|\*)\s*@timed\b/i;

/** Takes a function, because a bundler tells its root only after it has read the hooks. */
export function transformHook(settings: () => Settings): Plugin["transform"] {
  return {
    order: "pre",
    // With this, the bundler does not call into JavaScript for a file with no tag.
    filter: settings().auto ? undefined : { code: /@timed/i },
    async handler(code, id) {
      const fileName = id.replace(/\?.*/, "");
      if (NOT_SOURCE.test(id)) return null;
      if (OUT_OF_REACH.test(id) && TAG_IN_COMMENT.test(code) && settings().includes(fileName)) {
        this.warn(`${fileName}: @timed has no effect in this kind of file. Move the function to a .ts or .js file`);
      }
      try {
        return await timeSource(code, fileName, settings(), { fallback: "module" });
      } catch (error) {
        if (!(error instanceof TimedError)) throw error;
        const [{ line, column }] = error.problems;
        return this.error(error, { line, column: column - 1 });
      }
    },
  };
}
