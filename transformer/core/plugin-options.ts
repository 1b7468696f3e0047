/** The same in every front end. */
export interface PluginOptions {
  /** `false` emits the code as if there were no plugin. So does `TIMED_BUILD=off` in the build's environment. */
  enabled?: boolean;
  /** Globs or folders, relative to `root`. Default: everything outside `node_modules`. */
  include?: string | string[];
  /** Globs or folders, relative to `root`. */
  exclude?: string | string[];
  /** Time these functions without tags. `"async"` stands for async functions and generators. */
  auto?: "exported" | "async" | "all" | false;
  /** Tag options for every function, such as `"slow=100ms await"`. */
  defaults?: string;
  /** The folder that globs and recorded file names are relative to. By default, names are from the workspace or package. */
  root?: string;
}
