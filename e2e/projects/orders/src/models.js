import { DataTypes, Sequelize } from "sequelize";

export const database = new Sequelize(process.env.DATABASE_URL, { logging: false });

const required = (type) => ({ type, allowNull: false });

export const Customer = database.define("customer", { name: required(DataTypes.STRING) });
export const Product = database.define("product", {
  name: required(DataTypes.STRING),
  cents: required(DataTypes.INTEGER),
});
export const Order = database.define("order", { note: DataTypes.STRING });
export const Item = database.define(
  "item",
  { quantity: { ...required(DataTypes.INTEGER), validate: { min: 1 } } },
  { indexes: [{ fields: ["orderId"] }] },
);

Order.belongsTo(Customer);
Order.hasMany(Item);
Item.belongsTo(Product);
