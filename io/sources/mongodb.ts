// mongodb and its pool. Its command events need `monitorCommands`, which would wake the program's own listeners, and
// decodes each reply a second time.
import type { Calls } from "../calls.ts";
import { wrap } from "../hooks.ts";

interface Connection {
  /** A connection that only watches the server has a text here. */
  id: number | string;
  /** False during the handshake. */
  established: boolean;
}

interface Pool {
  options: { maxPoolSize: number };
  checkedOut: Set<Connection>;
  pendingConnectionCount: number;
  waitQueueSize: number;
}

/** Other commands may have a value under their name, such as the user that `createUser` makes. */
const ON_COLLECTION =
  /^(?:find|findAndModify|insert|update|delete|aggregate|count|distinct|create|drop|collMod|(?:create|drop|list)Indexes|killCursors)$/;

function nameOf(command: Record<string, unknown>): string {
  const [name] = command instanceof globalThis.Map ? command.keys() : Object.keys(command);
  const collection = name === "getMore" ? command.collection : ON_COLLECTION.test(name) && command[name];
  return `mongodb ${name}${typeof collection === "string" ? ` ${collection}` : ""}`;
}

export function watchMongodbCommands({ Connection }: { Connection: { prototype: object } }, calls: Calls): void {
  const { recorder, pools } = calls;
  wrap<Connection, Promise<unknown>>(Connection.prototype, "command", (connection, [, command]) => {
    const isOfProgram = connection.established && typeof connection.id === "number";
    const call = isOfProgram && recorder.begin("mongodb", nameOf(command as never), recorder.asker());
    if (!call) return undefined;
    call.onEnd = () => pools.noteUse(call, connection);
    return (ok, promise) => (ok ? call.finishWith(promise) : call.finish(false));
  });
}

export function watchMongodbPool({ ConnectionPool }: { ConnectionPool: { prototype: object } }, calls: Calls): void {
  const { recorder, pools } = calls;
  const isFull = ({ options: { maxPoolSize }, checkedOut, pendingConnectionCount, waitQueueSize }: Pool): boolean =>
    maxPoolSize > 0 && checkedOut.size + pendingConnectionCount + waitQueueSize >= maxPoolSize;
  wrap<Pool, Promise<unknown>>(ConnectionPool.prototype, "checkOut", (pool) => {
    if (!isFull(pool)) return undefined;
    const wait = pools.beginWait("mongodb", pool, recorder.asker(), (connection) => pool.checkedOut.has(connection));
    return (ok, promise) => (ok ? wait?.finishWith(promise) : wait?.finish(false));
  });
}
