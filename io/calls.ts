// What the sources have in common: they begin a call under a name that holds no values.
import type { Asker, IoCall, Recorder } from "../runtime/sites/io/recorder.ts";
import { RequestNames } from "./names/request.ts";
import { type Dialect, statementName } from "./names/statement.ts";
import { Pools } from "./pools.ts";

export type { Asker, IoCall };

const COMMAND = /^[a-z][\w.]{0,31}$/i;

export class Calls {
  readonly recorder: Recorder;
  readonly pools: Pools;
  private readonly requestNames = new RequestNames();

  constructor(recorder: Recorder) {
    this.recorder = recorder;
    this.pools = new Pools(recorder);
  }

  statement(dialect: Dialect, text: unknown, asker: Asker, startMs?: number): IoCall | undefined {
    return this.recorder.begin("sql", statementName(typeof text === "string" ? text : "", dialect), asker, startMs);
  }

  /** A request that the program answers is a root. */
  request(method: string, target: string): IoCall | undefined {
    return this.recorder.begin("request", this.requestNames.nameOf(method, "", target), {});
  }

  http(method: string, host: string, target: string, asker: Asker, startMs?: number): IoCall | undefined {
    return this.recorder.begin("http", this.requestNames.nameOf(method, host, target), asker, startMs);
  }

  redis(command: unknown, asker: Asker): IoCall | undefined {
    const name = COMMAND.test(String(command)) ? String(command).toUpperCase() : "*";
    return this.recorder.begin("redis", `redis ${name}`, asker);
  }
}
