import { Cart, check, load, price } from "./cart";
import { Badge } from "./view";

const cart = new Cart();
cart.add(price("2"));
cart.add(price(3));
load(cart).then((total) => {
  console.log(total, Badge({ total }));
  try {
    check(total);
  } catch (error) {
    console.log((error as Error).stack);
  }
});
