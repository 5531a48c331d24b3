import type { Presented } from "../../shared/protocol/requests.ts";
import { unshielded } from "../../shared/shield/shield.ts";
import type { CodeSettings, View } from "../project/code_settings.ts";
import { prototypeChain } from "../reflection/reflection.ts";
import { showValue } from "./show_value.ts";
import { type TableOptions, tabulate } from "./tabulate.ts";

function viewOfItem({ views }: CodeSettings, item: unknown): View | undefined {
  if (Object(item) !== item) return undefined;
  for (const link of prototypeChain(Object.getPrototypeOf(item))) {
    const type = Object.getOwnPropertyDescriptor(link, "constructor")?.value;
    const view = views.get(type) ?? views.get(type?.name);
    if (view) return view;
  }
}

/**
 * A value as its class's view shows it, or as the view that all the items of an array share.
 * Returns `undefined` for a value that has none. `options` replace those of a table view.
 */
export function applyView(
  codeSettings: CodeSettings,
  value: unknown,
  { options, limit = Infinity }: { options?: TableOptions; limit?: number } = {},
): Presented | undefined {
  if (codeSettings.views.size === 0) return undefined;
  const own = viewOfItem(codeSettings, value);
  const items: unknown[] = !own && Array.isArray(value) ? [...value] : [value];
  const view = own ?? viewOfItem(codeSettings, items[0]);
  if (!view || !items.every((item) => viewOfItem(codeSettings, item) === view)) return undefined;
  if (typeof view !== "function") {
    const { fields = view.fields, vertical = view.vertical } = options ?? {};
    return { table: tabulate(items, { fields, vertical }, limit) };
  }
  const lines = items.slice(0, limit).map((item) => unshielded(() => view(item))).map((shown) =>
    typeof shown === "string" ? shown : showValue(shown)
  );
  if (items.length > limit) lines.push(`… ${items.length - limit} more items`);
  return { shown: lines.join("\n") };
}
