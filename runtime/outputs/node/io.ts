// The output word `io`.
import { attach } from "../../calls/attach.ts";
import { withPathsFolded } from "../../model/io-paths.ts";
import { RELEASE } from "../../model/release.ts";
import { builtin, isNodeItself } from "../../platform/node.ts";
import { shared } from "../../platform/shared.ts";
import { SECTIONS } from "../../record/sections.ts";
import { Recorder } from "../../sites/io/recorder.ts";

const state = shared<{ recorder?: Recorder }>("io", {});

/** The file that holds this code, which may be a user's bundle. A bundler would rewrite `import.meta`, or warn of it. */
function ownFileName(): string {
  const { prepareStackTrace, stackTraceLimit } = Error;
  try {
    Error.stackTraceLimit = 1;
    Error.prepareStackTrace = (_, [callSite]) => callSite.getFileName();
    return String(new Error().stack);
  } finally {
    Object.assign(Error, { prepareStackTrace, stackTraceLimit });
  }
}

function startSources(): Recorder {
  if (!isNodeItself) throw new Error("it needs Node");
  const load = builtin("module").createRequire(ownFileName());
  const manifest = load.resolve("ts-timed/package.json");
  if (load(manifest).version !== RELEASE) throw new Error(`it needs ts-timed ${RELEASE} to be installed`);
  const recorder = new Recorder();
  load(builtin("path").join(manifest, "../dist/node/io.cjs")).startSources(recorder);
  attach({ section: SECTIONS.ioByCaller, complete: withPathsFolded, reset: () => recorder.parts.reset() });
  attach({ section: SECTIONS.ioByPool });
  return recorder;
}

/** The sources stay in place after the word has been dropped, since other tools may have patched over them. */
export function startIo(): () => void {
  state.recorder ??= startSources();
  const { recorder } = state;
  recorder.isOn = true;
  return () => {
    recorder.isOn = false;
  };
}
