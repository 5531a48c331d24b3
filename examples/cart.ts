/** One line of a cart. */
export interface Item {
  sku: string;
  price: number;
  qty: number;
}

/** What the items cost together. */
export function total(items: Item[]): number {
  if (items.some(({ qty }) => qty <= 0)) throw new RangeError("qty must be positive");
  return items.reduce((sum, { price, qty }) => sum + price * qty, 0);
}

/** A paid cart. */
export class Receipt {
  readonly id: string = crypto.randomUUID();
  readonly paidAt: Date = new Date();
  readonly total: number;

  constructor(readonly items: Item[]) {
    this.total = total(items);
  }

  print(): void {
    for (const { sku, qty } of this.items) console.log(`${qty} x ${sku}`);
  }
}

/** Pays for the items. */
export function checkOut(items: Item[]): Promise<Receipt> {
  return Promise.resolve(new Receipt(items));
}
