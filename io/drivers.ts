// The drivers that we reach into, each as Node loads its files. A release that we do not know runs untouched.
import fs from "node:fs";
import { type Loaded, loadedModules, watchLoads } from "../node-patches/commonjs-loads.ts";
import { warn } from "../runtime/platform/warn.ts";
import { cached } from "../transformer/core/cached.ts";
import { orUndefined } from "../transformer/core/or-undefined.ts";
import type { Calls } from "./calls.ts";
import { guarded } from "./hooks.ts";
import { watchIoredis } from "./sources/ioredis.ts";
import { watchMongodbCommands, watchMongodbPool } from "./sources/mongodb.ts";
import { watchMysqlCommands, watchMysqlPool } from "./sources/mysql2.ts";
import { watchSequelizePool, watchTarn } from "./sources/orm-pools.ts";
import { watchPgClient, watchPgPool } from "./sources/pg.ts";
import { watchRedis } from "./sources/redis.ts";
import { watchRedisPool } from "./sources/redis-pool.ts";
import { watchBetterSqlite } from "./sources/sqlite.ts";
import { watchUndiciQueue } from "./sources/undici.ts";

interface Driver {
  majors: number[];
  /** What to do with the exports of each file, by its path in the package. `.node` is any native addon. */
  files: Record<string, (exports: never, calls: Calls) => void>;
}

/** pg 7 cannot connect on any Node that we support. */
const DRIVERS: Record<string, Driver> = {
  pg: { majors: [8], files: { "lib/client.js": watchPgClient } },
  "pg-pool": { majors: [3], files: { "index.js": watchPgPool } },
  postgres: { majors: [3, 4], files: {} },
  mysql2: { majors: [2, 3], files: { "lib/commands/index.js": watchMysqlCommands, "lib/pool.js": watchMysqlPool } },
  "better-sqlite3": { majors: [12, 13], files: { ".node": watchBetterSqlite } },
  ioredis: { majors: [5, 6], files: { "built/Command.js": watchIoredis } },
  "@redis/client": {
    majors: [5, 6],
    files: { "dist/lib/client/linked-list.js": watchRedis, "dist/lib/client/pool.js": watchRedisPool },
  },
  mongodb: {
    majors: [7, 8],
    files: { "lib/cmap/connection.js": watchMongodbCommands, "lib/cmap/connection_pool.js": watchMongodbPool },
  },
  "sequelize-pool": { majors: [7, 8], files: { "lib/Pool.js": watchSequelizePool } },
  tarn: { majors: [3], files: { "dist/Pool.js": watchTarn } },
  undici: { majors: [5, 6, 7, 8], files: { "lib/dispatcher/fixed-queue.js": watchUndiciQueue } },
};

const IN_PACKAGE = /^(.*\/node_modules\/((?:@[^/]+\/)?[^/]+))\/(.+)$/;

const driverIn = cached((folder: string): Driver | undefined => {
  const { name, version } = orUndefined(() => JSON.parse(fs.readFileSync(`${folder}/package.json`, "utf8"))) ?? {};
  const driver = Object.hasOwn(DRIVERS, name) ? DRIVERS[name] : undefined;
  if (!driver || driver.majors.includes(Number.parseInt(version, 10))) return driver;
  warn(`${name} ${version} runs untouched, so its waits have no rows. "io" knows ${name} ${driver.majors.join(", ")}`);
  return undefined;
});

export function watchDrivers(calls: Calls): void {
  const names = Object.keys(DRIVERS);
  function watcherFor(module: Loaded): (() => void) | undefined {
    const [, folder, folderName, file] = IN_PACKAGE.exec(module.id.replaceAll("\\", "/")) ?? [];
    // An alias, such as `mysql2-old`, nearly always holds the package's name.
    const driver = folder && names.some((name) => folderName.includes(name)) ? driverIn(folder) : undefined;
    const watch = driver?.files[file.endsWith(".node") ? ".node" : file];
    return watch && guarded(() => watch(module.exports as never, calls));
  }
  const guardedWatcherFor = guarded(watcherFor);
  for (const module of loadedModules()) guardedWatcherFor(module)?.();
  watchLoads(guardedWatcherFor);
}
