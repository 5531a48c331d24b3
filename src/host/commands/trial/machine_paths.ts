// A path of this machine is still right in a trial, so it is looked for in the file's text.
import { homeDir, toFileUrl } from "../../../shared/base/paths.ts";
import { unicodeEscape } from "../../../shared/base/text.ts";
import { isNode, isObjectNode, mapChildren, type Tree } from "../../../shared/value/tree.ts";
import type { Patch } from "../../run/files/moved_patches.ts";
import { fromYaml } from "../../compiler/saved_forms/from_yaml.ts";
import { yamlTemplate } from "../../compiler/saved_forms/to_assertion.ts";
import type { AstNode } from "../../compiler/syntax/ast.ts";
import { staticText, type TestCall, testCallsIn } from "../../compiler/syntax/saved_value.ts";
import { splitStatements } from "../../compiler/syntax/split.ts";
import { patchedSource } from "../../recording/update/literal_patches.ts";
import { rootFolderOf } from "../../os/project_root.ts";
import type { SavedSteps } from "./saved_steps.ts";

/** A place in the file that spells out a folder. */
export interface PathUse {
  offset: number;
  folder: string;
  /** Missing if it is in a step, and not in a saved value. */
  call?: TestCall;
  description?: string;
}

const ASKS_FOR_PATH = /cwd|import\.meta|dirname|filename|resolve|realpath|home/i;

function escaped(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|/]/g, "\\$&").replace(/[^ -~]/g, unicodeEscape);
}

/** Matches a folder as a path or in a URL, however often its backslashes have been escaped. */
function patternOf(folder: string): RegExp {
  const asPath = folder.split(/[\\/]/).map(escaped).join("(?:\\/|\\\\+)");
  return new RegExp(`(?:${escaped(toFileUrl(folder))}|(?<![\\w.-])${asPath})(?![\\w-])`);
}

function depthOf(folder: string): number {
  return folder.match(/[\\/][^\\/]/g)?.length ?? 0;
}

/** Finds where the text names the home folder, one of these folders, or the first one's project. */
export function findPaths(text: string, given: string[]): PathUse[] {
  const projectFolders = [...given, rootFolderOf(given[0])];
  // A folder such as `/app` may as well be a route.
  const folders = [...new Set([...projectFolders, homeDir() ?? ""])]
    .filter((folder) => depthOf(folder) > (ASKS_FOR_PATH.test(text) ? 0 : 1))
    .sort((a, b) => a.length - b.length)
    .filter((folder) => patternOf(folder).test(text));
  if (folders.length === 0) return [];
  const uses: PathUse[] = [];
  const typed = new Set<string>();
  let description: string | undefined;
  for (const node of splitStatements(text)) {
    const within = ({ start, end }: AstNode): string[] =>
      folders.filter((folder) => patternOf(folder).test(text.slice(start, end)));
    if (node.expression?.callee?.name === "desc") {
      description = node.expression.arguments[0] && staticText(node.expression.arguments[0]);
      continue;
    }
    const calls = [...testCallsIn(node).values()];
    for (const call of calls) {
      const held = within(call.node);
      if (held.length > 0 && !held.some((folder) => typed.has(folder))) {
        uses.push({ offset: call.node.start, folder: held.at(-1)!, call, description });
      }
      description = undefined;
    }
    if (calls.length > 0) continue;
    for (const folder of within(node)) typed.add(folder);
    const folder = within(node).findLast((each) =>
      projectFolders.includes(each) && depthOf(each) > 1
    );
    if (folder) uses.push({ offset: node.start, folder });
  }
  return uses;
}

/** The source of a pattern for the same text in any folder, if it holds this one. */
function anywhere(text: string | undefined, folder: string): string | undefined {
  const pieces = text?.split(patternOf(folder)) ?? [];
  return pieces.length > 1 ? `^${pieces.map(escaped).join(".+")}$` : undefined;
}

function loosenTree(tree: Tree, folder: string): Tree {
  const source = typeof tree === "string" && anywhere(tree, folder);
  if (source) return { kind: "match", source, flags: "" };
  if (isNode(tree) && tree.kind === "text" && anywhere(tree.text, folder)) {
    return { kind: "any", name: tree.name };
  }
  if (!isObjectNode(tree)) return mapChildren(tree, (part) => loosenTree(part, folder));
  return { ...tree, fields: tree.fields.map(([key, value]) => [key, loosenTree(value, folder)]) };
}

function literalPatches(node: AstNode | null, folder: string): Patch[] {
  if (!node) return [];
  const { start, end } = node;
  const source = anywhere(staticText(node), folder);
  if (source) return [{ start, end, text: `_match(/${source}/)` }];
  if (node.callee?.name === "URL" && literalPatches(node.arguments[0], folder).length > 0) {
    return [{ start, end, text: "_any(URL)" }];
  }
  const members = /^(Map|Set)$/.test(node.callee?.name) ? node.arguments : undefined;
  const inner = members ?? node.elements ?? node.properties?.map(({ value }: AstNode) => value) ??
    [];
  return inner.flatMap((each: AstNode) => literalPatches(each, folder));
}

/** A test's call with a pattern in place of each text that holds the folder. */
export function withoutPaths(text: string, { call, folder }: PathUse): string {
  const { node, name: { name }, argument } = call!;
  const valuePatches = (value: AstNode | undefined, isYaml: boolean): Patch[] => {
    const yaml = value && isYaml ? staticText(value) : undefined;
    if (yaml === undefined) return literalPatches(value ?? null, folder);
    const loosened = yamlTemplate(loosenTree(fromYaml(yaml), folder), {});
    return [{ start: value!.start, end: value!.end, text: loosened }];
  };
  const error = name === "_throws" && anywhere(staticText(argument!), folder);
  const patches = name !== "_throws" ? valuePatches(argument, name === "_yaml_eql") : [
    ...error ? [{ start: argument!.start, end: argument!.end, text: `/${error}/` }] : [],
    ...valuePatches(node.arguments?.[1], true),
  ];
  return patchedSource(text, node, patches);
}

/** Whether `loosen` can take the folder out of a test. It cannot where that is an object's key. */
export function canLoosenPath(saved: SavedSteps, use: PathUse): boolean {
  return Boolean(use.call && saved.stepAt(use.offset)) &&
    !patternOf(use.folder).test(withoutPaths(saved.text, use));
}
