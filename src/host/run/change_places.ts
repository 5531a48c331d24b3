// Finds the line of a file on which each changed part of a value is saved.
import { orUndefined } from "../../shared/base/errors.ts";
import type { Tree } from "../../shared/value/tree.ts";
import { type Change, changesBetween, pathText } from "../compiler/saved_forms/changes.ts";
import { toYamlLines } from "../compiler/saved_forms/to_yaml.ts";
import { type AstNode, unwrapTypes } from "../compiler/syntax/ast.ts";
import { testCallAt } from "../compiler/syntax/saved_value.ts";
import type { ChangedPart } from "../terminal/report/file_events.ts";
import type { TestPlace } from "./test_names.ts";

/** Returns the offset of a part, or of the nearest part around it that can be found. */
type Finder = (savedAt: Change["savedAt"]) => number | undefined;

const MAX_CHANGES = 100;

function partOfLiteral(wrapped: AstNode, key: string | number): AstNode | undefined {
  const node = unwrapTypes(wrapped.type === "Property" ? wrapped.value : wrapped);
  if (node.type === "CallExpression") {
    return node.arguments[0] && partOfLiteral(node.arguments[0], key);
  }
  if (node.type === "NewExpression") {
    return node.arguments[0]?.elements?.find((entry: AstNode | null) =>
      entry?.elements?.[0]?.value === key
    )?.elements[1];
  }
  return node.elements?.[key] ??
    node.properties?.findLast((each: AstNode) =>
      `${each.key?.name ?? each.key?.value}` === `${key}`
    );
}

function literalFinder(root: AstNode): Finder {
  return (savedAt) => {
    let node = root;
    for (const key of savedAt) {
      const part = partOfLiteral(node, key);
      if (!part) break;
      node = part;
    }
    return node.start;
  };
}

/** This works for YAML in the layout that irt writes, with any comments and blank lines. */
function yamlFinder(text: string, template: AstNode, saved: Tree): Finder {
  const yaml = text.slice(template.start + 1, template.end - 1);
  const rows = [...yaml.matchAll(/^([ \t]*)[^\s#].*/gm)];
  const lines = toYamlLines(saved, { margin: rows[0]?.[1].length })
    .filter(({ text }) => !/^\s*(#|$)/.test(text));
  const starts = new Map<string, number>();
  for (const [at, { paths }] of lines.length === rows.length ? lines.entries() : []) {
    const start = template.start + 1 + rows[at].index + rows[at][1].length;
    for (const path of paths) starts.getOrInsert(path.replaceAll('"', ""), start);
  }
  return (savedAt) =>
    savedAt.map((_, at) => starts.get(`/${savedAt.slice(0, at + 1).join("/")}`))
      .findLast((start) => start !== undefined);
}

function finderFor({ source, offset }: TestPlace, saved: Tree): Finder | undefined {
  const call = testCallAt(source, offset);
  const argument = call?.name.name === "_throws" ? call.node.arguments[1] : call?.argument;
  if (!argument) return undefined;
  return argument.type === "TemplateLiteral"
    ? yamlFinder(source.text, argument, saved)
    : literalFinder(argument);
}

/** The parts of a nested value that have changed. A value that differs as a whole has none. */
export function changedParts(place: TestPlace, saved: Tree, actual: Tree): ChangedPart[] {
  const changes = changesBetween(saved, actual).filter(({ path }) => path).take(MAX_CHANGES)
    .toArray();
  const find = changes.length > 0 && place.source.path &&
    orUndefined(() => finderFor(place, saved));
  return changes.map(({ kind, path, item, savedAt }) => {
    const offset = find ? find(savedAt) : undefined;
    const location = offset ? place.source.locate(offset) : undefined;
    return { kind, path: pathText(path), item, location };
  });
}
