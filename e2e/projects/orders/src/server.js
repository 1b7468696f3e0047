import express from "express";
import { createOrder, listOrders, showOrder } from "./orders.js";
import { seed } from "./seed.js";

await seed();

const app = express();
app.use(express.json());
app.get("/orders", listOrders);
app.get("/orders/:id", showOrder);
app.post("/orders", createOrder);

const server = app.listen(Number(process.env.PORT ?? 0), "127.0.0.1", (error) => {
  if (error) throw error;
  console.log(`ready at http://127.0.0.1:${server.address().port}`);
});
