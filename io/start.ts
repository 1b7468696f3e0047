// The sources of the output word `io`. The runtime loads this file for that word alone.
import type { Recorder } from "../runtime/sites/io/recorder.ts";
import { Calls } from "./calls.ts";
import { watchDrivers } from "./drivers.ts";
import { watchHttpClients } from "./sources/http-client.ts";
import { watchHttpServers } from "./sources/http-server.ts";
import { watchPostgres } from "./sources/postgres.ts";
import { watchNodeSqlite } from "./sources/sqlite.ts";
import { watchUndici } from "./sources/undici.ts";

const SOURCES = [watchHttpServers, watchHttpClients, watchUndici, watchNodeSqlite, watchPostgres];

export function startSources(recorder: Recorder): void {
  const calls = new Calls(recorder);
  for (const watch of SOURCES) watch(calls);
  watchDrivers(calls);
}
