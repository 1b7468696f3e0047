// The hooks that Vite, Rollup and Rolldown have in common.
import path from "node:path";
import type { Plugin, Rolldown } from "vite";
import { TimedError, UNTIMED } from "../core/errors.ts";
import type { Settings } from "../core/settings.ts";
import { seemsTagged } from "../core/tags.ts";
import { COMPONENT } from "../text/component-blocks.ts";
import { isLanguage, SCRIPT } from "../text/language.ts";
import type { HostAnswers } from "../text/transform-text.ts";
import { RUNTIME_LINK, requiringByLink } from "./own-package.ts";
import { timeSource } from "./source.ts";

/** Functions, because a bundler tells its root and its command only after it has read the hooks. */
export interface Host {
  settings(): Settings;
  isDevServer?(context: Rolldown.PluginContext): boolean;
}

/** What a bundler tells `transform` of a file: Rolldown and Vite its type, and Rollup its import attributes. */
interface TransformOptions {
  moduleType?: string;
  attributes?: { type?: string };
}

/** A file between our first transform and our last. */
interface Pending {
  original: string;
  timed: string;
  deferredImport: string | undefined;
}

/** Another plugin's own module, or a file that is imported as something other than its code. */
const NOT_SOURCE = /^\0|[?&](?:raw|url|worker|sharedworker)(?:&|$)/;
/** Code in a kind of file that the plugin cannot read. */
const OUT_OF_REACH = /\.(?:astro|mdx|marko|es6?|[cm]?js[a-z]?)$|[?&]html-proxy\b.*\.js$/;

const fileOf = (id: string): string => id.replace(/\?.*/, "");

export function filesOfBuild(context: Rolldown.PluginContext): string[] {
  return [...context.getModuleIds()].map(fileOf).filter((file) => path.isAbsolute(file));
}

function moduleClues(context: Rolldown.PluginContext, host: Host): HostAnswers {
  if (host.isDevServer?.(context)) return { known: "module" };
  // Only Rollup's plugins know if they will convert a file from CommonJS, and after them it is an ES module.
  return context.meta.rolldownVersion ? { fallback: "module" } : { known: "module", defersImport: true };
}

/** Runs after the other plugins' transforms. */
function finishingPlugin(pending: Map<string, Pending>): Rolldown.Plugin {
  return {
    name: "ts-timed:finish",
    transform: {
      order: "post",
      // The descriptors' key is in all timed code. The variables' names vary, and a minifier changes them.
      filter: { code: /timedSite/ },
      handler(code, id) {
        const file = pending.get(id);
        if (!file) return null;
        pending.delete(id);
        // A plugin such as rollup-plugin-string has made a string of the file, so it was no code.
        // Vite's dev server keeps no pending files, so there such a file needs `exclude`.
        const asString = code.length > file.timed.length && JSON.stringify(file.timed);
        if (asString && code.includes(asString))
          return { code: code.replace(asString, () => JSON.stringify(file.original)), map: null };
        return file.deferredImport ? { code: `${code}\n${file.deferredImport}\n`, map: null } : null;
      },
    },
  };
}

export function transformHooks(host: Host): Pick<Plugin, "options" | "transform"> {
  const pending = new Map<string, Pending>();
  let scriptEndings: string[] = [];
  let platform: string | undefined;
  return {
    options(input) {
      // Vite calls CSS "js", since its own plugin makes it that.
      scriptEndings = Object.keys(input.moduleTypes ?? {}).filter((ending) => !ending.endsWith("css"));
      platform = input.platform;
      return { ...input, plugins: [input.plugins ?? [], finishingPlugin(pending)].flat() };
    },
    transform: {
      order: "pre",
      // With this, the bundler does not call into JavaScript for a file with no tag.
      filter: host.settings().auto ? undefined : { code: /@timed/i },
      async handler(code, id, { moduleType = "js", attributes }: TransformOptions = {}) {
        const fileName = fileOf(id);
        const settings = host.settings();
        const isCode = !NOT_SOURCE.test(id) && isLanguage(moduleType) && !attributes?.type;
        if (!isCode || !settings.wants(fileName, code)) return null;
        // "js" is also what Rolldown and Vite call any file that they do not know.
        const isNamed = moduleType !== "js" || scriptEndings.some((ending) => fileName.endsWith(ending));
        if (!isNamed && !SCRIPT.test(fileName) && !COMPONENT.test(fileName)) {
          if (OUT_OF_REACH.test(id) && seemsTagged(code))
            this.warn(`${fileName}: @timed has no effect in this kind of file. Move the function to a .ts or .js file`);
          return null;
        }
        // Only for Node does Rolldown supply a `require` of its own. An `external` pattern may match the link too.
        const takesLink = this.meta.rolldownVersion && platform !== "node" && !host.isDevServer?.(this);
        const link = takesLink ? await this.resolve(RUNTIME_LINK) : null;
        const importing = link && !link.external ? requiringByLink(settings) : settings;
        try {
          const result = timeSource(code, fileName, importing, {
            ...moduleClues(this, host),
            language: isNamed ? moduleType : undefined,
            onUnreadable: ({ message }) => this.warn(message + UNTIMED),
          });
          if (!result) return null;
          const { deferredImport, ...timed } = result;
          if (!host.isDevServer?.(this)) pending.set(id, { original: code, timed: timed.code, deferredImport });
          return timed;
        } catch (error) {
          if (!(error instanceof TimedError)) throw error;
          const [{ line, column }] = error.problems;
          return this.error(error, { line, column: column - 1 });
        }
      },
    },
  };
}
