import { db } from "./db.ts";
import { Product } from "./models/product.ts";

export default {
  autoload: ["models/*.ts"],
  views: new Map([[Product, ["id", "name", "price", "withTax"]]]),
  commands: {
    sql: { help: "Run a query", run: (text: string) => db.prepare(text).all() },
  },
  sandbox(): () => void {
    db.exec("BEGIN");
    return () => db.exec("ROLLBACK");
  },
};

export { db };
