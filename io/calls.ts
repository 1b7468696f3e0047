// What the sources have in common: they begin a call under a name that holds no values.
import type { Asker, IoCall, Recorder } from "../runtime/sites/io/recorder.ts";
import { hiddenField } from "./hidden-field.ts";
import { RequestNames } from "./names/request.ts";
import { type Dialect, statementName } from "./names/statement.ts";
import { Pools } from "./pools.ts";

export type { Asker, IoCall };

const COMMAND = /^[a-z][\w.]{0,31}$/i;
/** Drivers send these as they open a connection, and pass over their errors. */
const HANDSHAKE = /^(?:hello|auth|client (?:setinfo|setname|maint_notifications))$/i;

export class Calls {
  readonly recorder: Recorder;
  readonly pools: Pools;
  private readonly requestNames = new RequestNames();
  /** For each connection, when its last statement ended. */
  private readonly freeSince = hiddenField<object, number>();

  constructor(recorder: Recorder) {
    this.recorder = recorder;
    this.pools = new Pools(recorder);
  }

  statement(dialect: Dialect, text: unknown, asker: Asker, startMs?: number): IoCall | undefined {
    return this.recorder.begin("sql", statementName(typeof text === "string" ? text : "", dialect), asker, startMs);
  }

  /** A driver that pipelines has sent the statement early, but the server has first finished the one before. */
  endStatement(call: IoCall, connection: object, ok: boolean): void {
    if (call.hasEnded) return;
    const endMs = this.recorder.now();
    call.startMs = Math.max(call.startMs, this.freeSince.get(connection) ?? 0);
    this.freeSince.set(connection, endMs);
    call.finish(ok, endMs);
    this.pools.noteUse(call, connection);
  }

  /** A request that the program answers is a root. */
  request(method: string, target: string): IoCall | undefined {
    return this.recorder.begin("request", this.requestNames.nameOf(method, "", target), {});
  }

  http(method: string, host: string, target: string, asker: Asker, startMs?: number): IoCall | undefined {
    return this.recorder.begin("http", this.requestNames.nameOf(method, host, target), asker, startMs);
  }

  /** `first` is the command's first argument, which is read only where it is a subcommand. */
  redis(command: unknown, first: unknown, asker: Asker): IoCall | undefined {
    const name = COMMAND.test(String(command)) ? String(command).toUpperCase() : "*";
    if (HANDSHAKE.test(name === "CLIENT" ? `${name} ${first}` : name)) return undefined;
    return this.recorder.begin("redis", `redis ${name}`, asker);
  }
}
