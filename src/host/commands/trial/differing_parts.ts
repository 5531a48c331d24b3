import { matches, sameLabel } from "../../../shared/value/matches.ts";
import { isNode, type Tree } from "../../../shared/value/tree.ts";

type Pair = [step: string, saved: Tree | undefined, actual: Tree | undefined];

function pairsInside(saved: Tree, actual: Tree): Pair[] {
  if (Array.isArray(saved) && Array.isArray(actual)) {
    return saved.length === actual.length
      ? saved.map((item, at) => [`[${at}]`, item, actual[at]])
      : [];
  }
  if (!isNode(saved) || !isNode(actual) || !sameLabel(saved, actual)) return [];
  if (saved.kind !== "object" || actual.kind !== "object") return [];
  const [before, after] = [new Map(saved.fields), new Map(actual.fields)];
  return [...new Set([...before.keys(), ...after.keys()])].flatMap((key): Pair[] =>
    typeof key === "string" ? [[`.${key}`, before.get(key), after.get(key)]] : []
  );
}

/** The way to each part in which two values differ, such as `.items[0].id`. The whole is `""`. */
export function differingParts(saved: Tree | undefined, actual: Tree | undefined): string[] {
  if (saved === undefined || actual === undefined) return saved === actual ? [] : [""];
  if (matches(saved, actual)) return [];
  const parts = pairsInside(saved, actual).flatMap(([step, before, after]) =>
    differingParts(before, after).map((rest) => step + rest)
  );
  return parts.length > 0 ? parts : [""];
}
