// A service on Express and PostgreSQL. FACTORS, such as {"sumSales":2}, multiplies the work of the functions that it
// names. It prints its address, and ends when its input closes.
import { createHash } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import express from "express";
import pg from "pg";

const FACTORS = JSON.parse(process.env.FACTORS);
const scaled = (name, count) => Math.round(count * (FACTORS[name] ?? 1));
const pool = new pg.Pool({ connectionString: process.env.DATABASE_URL });
const TOKEN = Buffer.alloc(scaled("verifyToken", 50_000));
const PRODUCTS = Array.from({ length: scaled("renderCatalog", 500) }, (_, id) => ({
  id,
  name: `Product ${id}`,
  cents: id * 7,
}));

function verifyToken() {
  return createHash("sha256").update(TOKEN).digest("hex");
}

function renderCatalog() {
  let html = "";
  for (const { name, cents } of PRODUCTS) html += `<li>${name}: ${(cents / 100).toFixed(2)}`;
  return html;
}

async function findUser(id) {
  return (await pool.query("select $1::int as id", [id])).rows[0];
}

async function sumSales() {
  return (await pool.query("select sum(n) from generate_series(1, $1::int) n", [scaled("sumSales", 30_000)])).rows[0];
}

async function callUpstream() {
  await sleep(scaled("callUpstream", 10));
}

const app = express();
app.use((_request, response, next) => {
  response.set("x-token", verifyToken());
  next();
});
app.get("/user", async (_request, response) => response.json(await findUser(1)));
app.get("/catalog", (_request, response) => response.send(renderCatalog()));
app.get("/sales", async (_request, response) => response.json([await findUser(2), await sumSales()]));
app.get("/rates", async (_request, response) => response.json([await callUpstream()]));

const server = app.listen(0, "127.0.0.1", () => console.log(`http://127.0.0.1:${server.address().port}`));
process.stdin.resume().on("close", () => process.exit());
