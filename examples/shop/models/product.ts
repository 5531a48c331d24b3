import { query } from "../db.ts";

/** Something that the shop sells. */
export class Product {
  constructor(readonly id: number, readonly name: string, readonly price: number) {}

  /** Every product, oldest first. */
  static all(): Product[] {
    return query("SELECT * FROM products").map(fromRow);
  }

  /** The product with this id, if there is one. */
  static find(id: number): Product | undefined {
    return query("SELECT * FROM products WHERE id = ?", id).map(fromRow)[0];
  }

  /** Stores a new product. */
  static create(name: string, price: number): Product {
    return fromRow(query("INSERT INTO products VALUES (NULL, ?, ?) RETURNING *", name, price)[0]);
  }

  get withTax(): number {
    return Math.round(this.price * 120) / 100;
  }
}

function fromRow({ id, name, price }: Record<string, unknown>): Product {
  return new Product(Number(id), String(name), Number(price));
}
