// Each driver and ORM against its real server.
import { once } from "node:events";
import http from "node:http";
import { afterAll, beforeAll, describe, expect, inject, onTestFinished, test } from "vitest";
import { startMariadb, startMongodb, startPostgres, startRedis } from "../bench/support/servers.mjs";
import { CLI, Runner } from "../test/cli/run-suite.ts";
import { ioPaths, ioRows } from "../test/io/support.ts";
import type { Project } from "../test/support/project.ts";
import { CACHE } from "./support/cache.ts";
import { installProject } from "./support/install.ts";

let project: Project;
let servers: { url: string; stop(): Promise<void> }[] = [];
let urls: Record<string, string>;

class ServedRunner extends Runner {
  override get env() {
    return { ...super.env, ...urls, COLUMNS: "100" };
  }
}

function runnerOn(version: string) {
  project.exec("rm", ["-rf", "tmp"]);
  return new ServedRunner(project, inject("nodes")[version]);
}

/** The cache shares its files with other runs, so the addon is built in a copy. */
function buildOldSqlite() {
  const folder = "node_modules/better-sqlite3-12";
  const copy = `cp -r ${folder} copy && rm -r ${folder} && mv copy ${folder}`;
  const build = "npm explore better-sqlite3-12 -- npm run build-release --ignore-scripts=false";
  const built = project.exec("sh", ["-c", `${copy} && ${build}`], {
    env: { CFLAGS: "-O0", CXXFLAGS: "-O0" },
    timeout: 600_000,
  });
  expect(built.status, built.stderr).toBe(0);
}

beforeAll(async () => {
  project = installProject("waits");
  servers = await Promise.all([startPostgres(), startMariadb(), startRedis(), startMongodb(CACHE)]);
  urls = Object.fromEntries(
    ["POSTGRES", "MYSQL", "REDIS", "MONGODB"].map((name, at) => [`${name}_URL`, servers[at].url]),
  );
  // To generate its client, Prisma needs no engine, but would download one.
  const env = { PRISMA_SCHEMA_ENGINE_BINARY: "/bin/false", CHECKPOINT_DISABLE: "1" };
  expect(project.node(["node_modules/prisma/build/index.js", "generate"], { env })).toMatchObject({ status: 0 });
  buildOldSqlite();
});
afterAll(() => Promise.all(servers.map((server) => server.stop())));

const SCENARIO = ["--exclude", "drivers.js,generated", "scenario.js"];
const KINDS = {
  sql: { found: /^select.*from.*items/i, holder: /sleep\(\?\)$/, failed: /^select \* from missing where secret = \?$/ },
  redis: { found: /^redis GET$/, holder: /./, failed: /^redis INCR$/ },
  mongodb: { found: /^mongodb find items$/, holder: /^mongodb distinct items$/, failed: /^mongodb aggregate items$/ },
};

function expectScenario(snapshot, stdout: string, kind: keyof typeof KINDS, pool?: string) {
  const { found, holder, failed } = KINDS[kind];
  const { names, counted } = JSON.parse(stdout);
  const callsOf = (entries, isCounted) =>
    entries.reduce((sum, [name, calls]) => sum + (isCounted(name) ? calls : 0), 0);
  expect(names.flat().join()).toBe("one,two,three,one,two,three,one,two");
  expect(JSON.stringify(snapshot)).not.toMatch(/hunter2|secret:|'one'/);
  expect(snapshot.unfinished).toEqual([]);

  const rows = Object.entries(ioRows(snapshot, kind));
  const isFound = (name: string) => found.test(name) && !/pg_stat|performance_schema/.test(name);
  // SQLite has no server. It gets eight lookups and three listings.
  expect(
    callsOf(
      rows.map(([name, [calls]]) => [name, calls]),
      isFound,
    ),
  ).toBe(counted ?? 11);
  expect(rows.filter(([name]) => failed.test(name))).toEqual([[expect.any(String), [1, 1]]]);
  expect(rows.map(([name]) => name).join()).not.toMatch(/redis (CLIENT|HELLO)/);
  const paths = Object.entries(ioPaths(snapshot));
  const under = (caller, isWanted) =>
    callsOf(paths, (path) => path.startsWith(`${caller} > `) && isWanted(path.split(" > ")[1]));
  expect([under("first", isFound), under("second", isFound)]).toEqual([3, 5]);
  if (!pool) return expect(ioRows(snapshot, "pool")).toEqual({});

  expect(["first", "second"].map((caller) => under(caller, (name) => name === pool))).toEqual([3, 5]);
  const totalOf = (isWanted) =>
    callsOf(
      snapshot.functions.map((row) => [row.name, row.totalMs]),
      isWanted,
    );
  expect(totalOf(isFound)).toBeLessThan(totalOf((name) => name === pool) / 2);
  expect(snapshot.ioByPool.sort((a, b) => b.totalMs - a.totalMs)[0]).toMatchObject({
    pool,
    name: expect.stringMatching(holder),
  });
}

describe("results and stack traces stay, counts are the server's, and each call stands under its asker", () => {
  test.each([
    ["pg", "20", "sql", "pg pool"],
    ["pg", "26", "sql", "pg pool"],
    ["postgres", "24", "sql", "postgres pool"],
    ["postgres-3", "20", "sql", "postgres pool"],
    ["postgres-3-commonjs", "22", "sql", "postgres pool"],
    ["mysql2", "24", "sql", "mysql2 pool"],
    ["mysql2-2", "20", "sql", "mysql2 pool"],
    ["drizzle", "22", "sql", "pg pool"],
    ["knex", "20", "sql", "knex pool"],
    ["knex-mysql", "26", "sql", "knex pool"],
    ["sequelize", "24", "sql", "sequelize pool"],
    ["sequelize-mysql", "20", "sql", "sequelize pool"],
    ["prisma", "24", "sql", "pg pool"],
    ["node-sqlite", "22", "sql"],
    ["node-sqlite", "26", "sql"],
    ["better-sqlite3", "24", "sql"],
    ["better-sqlite3-12", "own", "sql"],
    ["ioredis", "24", "redis"],
    ["ioredis-5", "20", "redis"],
    ["redis", "24", "redis"],
    ["redis-5", "20", "redis"],
    ["mongodb", "26", "mongodb", "mongodb pool"],
    ["mongodb-7", "20", "mongodb", "mongodb pool"],
    ["mongoose", "24", "mongodb", "mongodb pool"],
  ] as const)("%s on Node %s", (driver, version, kind, pool?: string) => {
    const runner = runnerOn(version);
    const without = runner.measure(["--no-io", ...SCENARIO, driver]);
    const run = runner.measure([...SCENARIO, driver]);
    expect(run, run.stderr).toMatchObject({ status: 0, stdout: without.stdout });
    expect(run.stderr).not.toContain("ts-timed:");
    expectScenario(JSON.parse(project.read("out.json")), run.stdout, kind, pool);
  });
});

function snapshotOf(source: string, version = "24", words = "io,tree") {
  project.write({ "own.js": source });
  const env = { ...urls, TIMED: `${words},json:own.json` };
  const run = project.exec(inject("nodes")[version], ["--import", "ts-timed/register", "own.js"], { env });
  return { ...run, snapshot: JSON.parse(project.read("own.json")) };
}

test.each([
  ["pg", "20", 'new (await import("pg")).Pool({ connectionString: process.env.POSTGRES_URL, max: 1 })'],
  ["mysql2", "24", '(await import("mysql2")).createPool({ uri: process.env.MYSQL_URL, connectionLimit: 1 })'],
])("with tags, %s's callbacks keep their callers on Node %s, also if it was loaded first", (driver, version, pool) => {
  const { snapshot } = snapshotOf(
    `const pool = ${pool};
    /** @timed */ function first(done) { pool.query("select 1 as a", done); }
    /** @timed */ function second(done) { pool.query("select 1 as b", done); }
    /** @timed */ function then(done) { pool.query("select 1 as c", done); }
    /** @timed */ async function left() { await new Promise((resolve) => first(() => then(resolve))); }
    /** @timed */ async function right() { await new Promise(second); }
    await Promise.all([left(), right()]);
    await pool.end();`,
    version,
  );
  expect(ioPaths(snapshot)).toEqual({
    "left > first > select ? as a": 1,
    [`right > second > ${driver} pool`]: 1,
    "right > second > select ? as b": 1,
    [`left > then > ${driver} pool`]: 1,
    "left > then > select ? as c": 1,
  });
});

test("a pool's callback does not stand under the timed call that has freed its connection", () => {
  const { snapshot } = snapshotOf(`import pg from "pg";
    const pool = new pg.Pool({ connectionString: process.env.POSTGRES_URL, max: 1 });
    const client = await pool.connect();
    /** @timed */ function use(own, done) { own.query("select 1", () => done(own.release())); }
    /** @timed */ async function waiter() { await new Promise((done) => pool.connect((_, own) => use(own, done))); }
    /** @timed */ function releaser() { client.release(); }
    await Promise.all([waiter(), releaser()]);
    await pool.end();`);
  expect(ioPaths(snapshot)).toEqual({ "waiter > pg pool": 1, "waiter > use > select ?": 1 });
});

test("a wait that times out is an error, and each pool has its row", () => {
  const { snapshot } = snapshotOf(`import pg from "pg";
    /** @timed */ async function exhaust(connectionTimeoutMillis) {
      const pool = new pg.Pool({ connectionString: process.env.POSTGRES_URL, max: 1 });
      const client = await pool.connect();
      Object.assign(pool.options, { connectionTimeoutMillis });
      const waiting = pool.query("select 1").catch(String);
      await client.query("select pg_sleep(0.3)").finally(client.release);
      await waiting;
      await pool.end();
    }
    await exhaust(50);
    await exhaust(0);`);
  expect(ioRows(snapshot, "pool")).toEqual({ "pg pool": [1, 1], "pg pool #2": [1, 0] });
  expect(snapshot.ioByPool.map(({ pool, name }) => `${pool}: ${name}`)).toEqual([
    "pg pool: select pg_sleep(?)",
    "pg pool #2: select pg_sleep(?)",
  ]);
});

test("a request that waits in undici's pool stands under its asker", () => {
  const { snapshot } = snapshotOf(`import http from "node:http";
    import { Pool } from "undici";
    const server = http.createServer((_, response) => response.end()).listen(0, "127.0.0.1");
    await new Promise((resolve) => server.on("listening", resolve));
    const pool = new Pool("http://127.0.0.1:" + server.address().port, { connections: 1 });
    const get = (path) => pool.request({ method: "GET", path }).then(({ body }) => body.dump());
    /** @timed */ async function left() { await get("/left"); }
    /** @timed */ async function right() { await get("/right"); }
    await Promise.all([left(), right()]);
    await pool.close();
    server.close();`);
  expect(ioPaths(snapshot)).toMatchObject({
    "left > GET 127.0.0.1/left": 1,
    "right > undici pool": 1,
    "right > GET 127.0.0.1/right": 1,
  });
});

test.each(["redis", "redis-5"])("a command that waits in the pool of %s stands under its asker", (name) => {
  const { snapshot } = snapshotOf(`import { createClientPool } from "${name}";
    const pool = createClientPool({ url: process.env.REDIS_URL }, { minimum: 1, maximum: 2, acquireTimeout: 1000 });
    await pool.connect();
    /** @timed */ async function holder(seconds) { await pool.blPop("none", seconds); }
    /** @timed */ async function waiter() { await pool.get("a").catch(String); }
    for (const seconds of [0.2, 1.5]) await Promise.all([holder(seconds), holder(seconds), waiter()]);
    pool.destroy();`);
  expect(ioPaths(snapshot)).toEqual({ "holder > redis BLPOP": 4, "waiter > redis pool": 2, "waiter > redis GET": 1 });
  expect(ioRows(snapshot, "pool")).toEqual({ "redis pool": [2, 1] });
});

test("each pool of postgres has its row, also on one database", () => {
  const { snapshot } = snapshotOf(`import "ts-timed";
    const { default: postgres } = await import("postgres");
    for (const name of ["a", "b"]) {
      const sql = postgres(process.env.POSTGRES_URL, { max: 1 });
      await Promise.all([1, 2].map(() => sql.unsafe("select pg_sleep(0.1) as " + name)));
      await sql.end();
    }`);
  expect(snapshot.ioByPool.map(({ pool, name }) => `${pool}: ${name}`)).toEqual([
    "postgres pool: select pg_sleep(?) as a",
    "postgres pool #2: select pg_sleep(?) as b",
  ]);
});

test.each([
  ["pg", 'new (await import("pg")).Client({ connectionString: process.env.POSTGRES_URL, pipeline: true })', "pg_sleep"],
  [
    "mysql2",
    'await (await import("mysql2/promise")).createConnection({ uri: process.env.MYSQL_URL, pipelining: true })',
    "sleep",
  ],
])("a statement that %s has pipelined does not have the time of the one before", (_, open, sleep) => {
  const { snapshot } = snapshotOf(`import "ts-timed";
    const client = ${open};
    await client.connect();
    await Promise.all([client.query("select ${sleep}(0.5)"), client.query("select 1")]);
    await client.end();`);
  const [slow, quick] = snapshot.functions.map(({ totalMs }) => totalMs).sort((a, b) => b - a);
  expect(quick).toBeLessThan(slow / 2);
});

test("a driver's listeners do not stand under another call that has used the connection", () => {
  const { snapshot } = snapshotOf(
    `import mysql from "mysql2";
    import pg from "pg";
    const [listener, notifier] = [1, 2].map(() => new pg.Client(process.env.POSTGRES_URL));
    await Promise.all([listener.connect(), notifier.connect()]);
    const pool = mysql.createPool({ uri: process.env.MYSQL_URL, connectionLimit: 1 });
    /** @timed */ function onNotification() {}
    /** @timed */ function onRow() {}
    /** @timed */ async function reader() { await new Promise((done) => pool.query("select 2").on("result", onRow).on("end", done)); }
    /** @timed */ async function earlier(meanwhile) { await Promise.all([listener.query("listen jobs"), pool.promise().query("select 1")]); used(); await meanwhile; }
    const notified = new Promise((done) => listener.on("notification", () => done(onNotification())));
    let used;
    const meanwhile = new Promise((done) => used = done).then(() => Promise.all([notifier.query("notify jobs"), reader(), notified]));
    await earlier(meanwhile);
    await Promise.all([listener.end(), notifier.end(), pool.end()]);`,
    "20",
  );
  const callerOf = (name) => snapshot.tree[snapshot.tree.find((node) => node.name === name).parent]?.name;
  expect(["onNotification", "onRow"].map(callerOf)).toEqual([undefined, "reader"]);
});

// A subscriber to these drivers' own channels would hide each of these errors.
test.each([
  [
    "ioredis",
    'new (await import("ioredis")).Redis(process.env.REDIS_URL).on("ready", function () { this.call("wrong"); this.quit(); })',
  ],
  ["mysql2", '(await import("mysql2")).createConnection(process.env.MYSQL_URL).query("wrong")'],
])("an error of %s that nobody handles still ends the program", (_, code) => {
  const run = snapshotOf(`import "ts-timed"; setTimeout(process.exit, 3000).unref(); ${code};`);
  expect(run).toMatchObject({ status: 1, stderr: expect.stringContaining("wrong") });
});

test("a million different statements, and one of a megabyte, leave a bounded snapshot and heap", () => {
  const { snapshot, stdout } = snapshotOf(`import { DatabaseSync } from "node:sqlite";
    import v8 from "node:v8";
    import vm from "node:vm";
    import "ts-timed";
    const db = new DatabaseSync(":memory:");
    db.exec("select length('" + "hunter2".repeat(150_000) + "')");
    for (let n = 0; n < 1e6; n++) db.exec("select 1 as c" + n);
    v8.setFlagsFromString("--expose-gc");
    vm.runInNewContext("gc")();
    console.log(process.memoryUsage().heapUsed);`);
  const rows = ioRows(snapshot, "sql");
  expect(rows).toMatchObject({ "select length(? ...": [1, 0], "(other)": [999_001, 0] });
  expect(Object.keys(rows)).toHaveLength(1001);
  expect(Number(stdout)).toBeLessThan(50e6);
});

test("a statement stays text in every format", () => {
  const column = `=<b>|;\`x\`*y*</script>`;
  snapshotOf(`import { DatabaseSync } from "node:sqlite";
    import "ts-timed";
    new DatabaseSync(":memory:").exec(${JSON.stringify(`select 1 as "${column}"`)});`);
  const report = (format: string) => project.timed(["report", "own.json", "--format", format]).stdout;
  expect(report("table")).toContain(`select ? as "${column}"`);
  expect(report("csv")).toMatch(/^"select \? as ""=<b>.*,"sql"$/m);
  expect(report("markdown")).toMatch(/^\| <code>select [\w &#;]+<\/code> \| 1 \|/m);
  expect(report("folded")).toMatch(/^select \? as "=<b>\|\\u003b[^;]* \d+\n$/);
  expect(report("html")).not.toContain("*y*</script>");
});

describe("a service of plain functions", () => {
  const PATHS = ["/products/7", "/products/8/price?currency=EUR", "/orders", "/search?code=abcd"];

  async function serve(options: string[]) {
    const rates = http.createServer((_, response) => setTimeout(() => response.end("1.1"), 250)).listen(0, "127.0.0.1");
    await once(rates, "listening");
    onTestFinished(() => void rates.close());
    urls.RATES_URL = `http://127.0.0.1:${Object(rates.address()).port}`;
    const { pid, output, ended } = await runnerOn("20").startNode([CLI, "run", ...options, "shop/server.js"]);
    const url = output.stdout.trim().split(" ").at(-1);
    const client = async (first: number) => {
      for (let n = first; n < first + 8; n++) expect((await fetch(url + PATHS[n % 4])).status).toBe(200);
    };
    await Promise.all([0, 1, 2, 3, 4, 5].map(client));
    process.kill(-pid, "SIGINT");
    return (await ended()).stderr.trim();
  }
  beforeAll(() => expect(project.node(["shop/seed.js"], { env: urls })).toMatchObject({ status: 0 }));

  test("one screen has each route, the table scan, its pool, the slow upstream call and the repeats", async () => {
    const report = await serve([]);
    for (const route of ["/products/\\*", "/products/\\*/price", "/orders", "/search"]) {
      expect(report).toMatch(new RegExp(`^GET ${route} +1[12] `, "m"));
    }
    expect(report).toMatch(/^route +calls .* p50 +p99/m);
    expect(report).toMatch(/^GET 127.0.0.1:\d+\/v2\/rates\/\* +12 .* shop\/routes.js:\d+$/m);
    const prose = report.replace(/\s+/g, " ");
    expect(prose).toMatch(
      /pg pool was full: .* longest \(.{5,8}\) by: select id from products where md5\(name\) like \?/,
    );
    expect(prose).toMatch(
      /Each call of listOrders runs one statement 10 times at shop\/routes.js:\d+: select name, cents/,
    );
    expect(report.split("\n").length, report).toBeLessThanOrEqual(40);
  });

  test("compare fails a change that adds a query for each row, with no tag", async () => {
    const routes = project.read("shop/routes.js");
    onTestFinished(() => void project.write({ "shop/routes.js": routes }));
    await serve(["--out", "base.json"]);
    const added = 'pool.query("select count(*) from products where id = $1", [id]).then(() => findProduct(id))';
    project.write({ "shop/routes.js": routes.replace("(id) => findProduct(id)", () => `(id) => ${added}`) });
    await serve(["--out", "head.json"]);
    const compare = (head: string, kind: string) =>
      project.timed(["compare", "base.json", head, "--metric", "calls", "--match", kind]);
    expect(compare("base.json", "sql").status).toBe(0);
    expect(compare("head.json", "http")).toMatchObject({ status: 0, stdout: expect.stringContaining("1 same") });
    expect(compare("head.json", "sql")).toMatchObject({
      status: 1,
      stdout: expect.stringMatching(/^slower +select count\(\*\) from products where id = \? +0 +120 /m),
    });
  });
});
