import pg from "pg";

const pool = new pg.Pool({ connectionString: process.env.POSTGRES_URL });
await pool.query(`
  drop table if exists products;
  create table products (id int primary key, name text, cents int) with (parallel_workers = 0);
  insert into products select n, 'Product ' || n, n % 1000 from generate_series(1, 400000) as n`);
await pool.end();
