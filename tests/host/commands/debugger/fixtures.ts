import { Project, type RunOptions } from "../../../support/irt.ts";

/** Types and an enum come first, so that no line of the JavaScript is where it is here. */
export const CART = `export interface Item {
  price: number;
  qty: number;
}

export enum Tier {
  Plain,
  Gold,
}

export function lineTotal(item: Item): number {
  if (item.qty < 0) throw new RangeError("qty must be positive");
  return item.price * item.qty;
}

export function total(items: Item[], tier: Tier = Tier.Plain): number {
  let sum = 0;
  for (const item of items) {
    sum += lineTotal(item);
  }
  return tier === Tier.Gold ? sum / 2 : sum;
}

export async function checkout(items: Item[]): Promise<string> {
  const amount = total(items, Tier.Gold);
  await Promise.resolve();
  return \`paid \${amount}\`;
}
`;

export const MAIN = `import { checkout, type Item, total } from "./cart.ts";

interface Order {
  items: Item[];
}

const order: Order = { items: [{ price: 4, qty: 2 }, { price: 3, qty: 4 }] };
const sum = total(order.items);
console.log("sum is", sum);
const receipt = await checkout(order.items);
console.log(receipt);
`;

/** The self-started evaluator has no inspector to connect to. */
export const CANNOT_DEBUG = Deno.env.get("IRT_EVALUATOR") === "self";

/** Pipes commands into the debugger. `stops` holds the place of each stop. */
export async function debugRun(
  files: Record<string, string>,
  commands: string[],
  { args = [], ...options }: RunOptions & { args?: string[] } = {},
) {
  using project = new Project({ "cart.ts": CART, ...files });
  const [program] = Object.keys(files);
  const input = commands.map((line) => `${line}\n`).join("");
  const result = await project.run(["--debug", program, ...args], { ...options, input });
  const stops = [...result.stdout.matchAll(/^Stopped at (.*)$/gm)].map((found) => found[1]);
  return { ...result, stops };
}

/** A test that needs the debugger. */
export function debugTest(name: string, fn: () => Promise<void>, { ignore = false } = {}) {
  Deno.test(name, { ignore: CANNOT_DEBUG || ignore }, fn);
}
