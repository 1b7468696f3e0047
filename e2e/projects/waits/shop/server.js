import express from "express";
import { listOrders, searchProducts, showPrice, showProduct } from "./routes.js";

const app = express();
app.get("/products/:id", showProduct);
app.get("/products/:id/price", showPrice);
app.get("/orders", listOrders);
app.get("/search", searchProducts);

const server = app.listen(0, "127.0.0.1", () => console.log(`ready at http://127.0.0.1:${server.address().port}`));
