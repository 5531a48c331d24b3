import { fromFileUrl, join } from "../../shared/base/paths.ts";
import { isIdentifier } from "../../shared/base/variable_names.ts";
import type { Hint } from "../terminal/line_editor/read_options.ts";
import type { Compilation } from "./language_service/compilation.ts";
import { attempt } from "../../shared/base/errors.ts";
import { docOf } from "./reference/declarations.ts";
import { parseJsDoc, plainLinks } from "./reference/jsdoc.ts";
import { Topics } from "./reference/topics.ts";
import type { ts } from "../compiler/syntax/typescript.ts";
import { nodeSpecifiers } from "./importable.ts";
import { projectFolder } from "./project_files.ts";
import { mayRead } from "./readable_files.ts";
import { isGeneratedName } from "./segments.ts";

/** A place in an entry, as the compiler sees it. */
export interface Place {
  program: ts.Program;
  file: string;
  offset: number;
  /** The offset at which the entry begins. */
  shift: number;
}

/** What the types say could replace the `prefix` before the cursor. */
export interface TypedCompletion {
  prefix: string;
  candidates: { text: string; kind: string }[];
  /** Whether the names and values of the live session must not be offered here. */
  isExclusive: boolean;
}

const PREFERENCES: ts.UserPreferences = { includeCompletionsWithInsertText: true };
const WORD_BEFORE = /[\p{ID_Continue}$#]*$/u;
const MAX_DESCRIPTION = 500;
const KINDS: Record<string, string> = {
  "const": "variable",
  "let": "variable",
  "var": "variable",
  "local var": "variable",
  "alias": "variable",
  "getter": "property",
  "setter": "property",
  "local function": "function",
  "enum member": "member",
  "external module name": "module",
  "script": "module",
  "directory": "folder",
};

function tokenBefore({ program, file, offset }: Place): ts.Node {
  let node: ts.Node = program.getSourceFile(file)!;
  for (let inner; (inner = node.getChildren().findLast((child) => child.getStart() < offset));) {
    node = inner;
  }
  return node;
}

/** Whether the chain of members before the cursor starts at a name that the entry itself declares. */
function startsAtLocal(ts: Compilation["ts"], place: Place): boolean {
  let root = tokenBefore(place).parent;
  while (
    ts.isPropertyAccessExpression(root) || ts.isElementAccessExpression(root) ||
    ts.isNonNullExpression(root)
  ) root = root.expression;
  const declaration = ts.isIdentifier(root) &&
    place.program.getTypeChecker().getSymbolAtLocation(root)?.valueDeclaration;
  return !!declaration && declaration.getSourceFile().fileName === place.file &&
    declaration.pos >= place.shift - 1 && declaration.end <= place.offset;
}

/** The bare names that can be imported without being in a `node_modules` folder. */
function moduleNames({ finder }: Compilation, folder: string, typed: string): string[] {
  const names = nodeSpecifiers();
  const { importMap = [] } = finder.resolverFor(folder);
  for (const [name, target] of importMap.flatMap(({ imports }) => imports)) {
    if (!name.endsWith("/") || !target.startsWith("npm:")) names.push(name);
    if (!name.endsWith("/") || !target.startsWith("file:") || !typed.startsWith(name)) continue;
    const head = typed.slice(0, typed.lastIndexOf("/") + 1);
    attempt(() => {
      const listed = fromFileUrl(new URL(head.slice(name.length) || ".", target));
      for (const entry of mayRead(listed) ? Deno.readDirSync(listed) : []) {
        names.push(head + entry.name + (entry.isDirectory ? "/" : ""));
      }
    });
  }
  attempt(() => {
    const installed = Deno.readDirSync(join(projectFolder(folder), "node_modules"));
    if (typed) names.push(...[...installed].map(({ name }) => name).filter((n) => /^\w/.test(n)));
  });
  return names;
}

/** The completions at a place, according to the types. */
export function completeAt(
  compilation: Compilation,
  place: Place,
  folder: string,
): TypedCompletion {
  const { ts, service } = compilation;
  const { program, file, offset } = place;
  const before = program.getSourceFile(file)!.text.slice(0, offset);
  const { entries = [], isMemberCompletion } =
    service.getCompletionsAtPosition(file, offset, PREFERENCES) ?? {};
  const offer = (prefix: string, all: TypedCompletion["candidates"], isExclusive: boolean) => ({
    prefix,
    candidates: all.filter(({ text }) => text.startsWith(prefix))
      .map(({ text, kind }) => ({ text, kind: KINDS[kind] ?? kind })),
    isExclusive,
  });

  const token = tokenBefore(place);
  if (ts.isStringLiteralLike(token) && (offset < token.end || token.isUnterminated)) {
    const typed = before.slice(token.getStart() + 1);
    if (!/\b(from|import|(import|require)\s*\()\s*$/.test(before.slice(-200, token.getStart()))) {
      const quoted = (name: string): string =>
        JSON.stringify(name).slice(1, -1).replaceAll("'", token.getText()[0] === "'" ? "\\'" : "'");
      const all = entries.map(({ name, kind }) => ({
        text: kind === "string" && name.includes("\\") ? name : quoted(name),
        kind,
      }));
      return offer(typed, all, all.length > 0);
    }
    // The files of a relative path are listed by the console, as they are named on disk.
    if (/^[./]/.test(typed)) return offer(typed, [], false);
    const head = typed.slice(0, typed.lastIndexOf("/") + 1);
    const found = entries.map(({ name, kind, replacementSpan: span }) => {
      const start = span ? before.slice(token.getStart() + 1, span.start) : head;
      const text = name.startsWith(start) ? name : start + name;
      return { text: text + (kind === "directory" ? "/" : ""), kind };
    }).filter(({ text }) => !nodeSpecifiers().includes(`node:${text}`));
    const named = moduleNames(compilation, folder, typed).map((text) => ({ text, kind: "module" }));
    return offer(typed, [...found, ...named], true);
  }

  const [prefix] = WORD_BEFORE.exec(before.slice(-200))!;
  const isAfterDot = /(?<!\.\.)\.\s*$/.test(before.slice(-200, offset - prefix.length));
  const isValue = !isMemberCompletion && entries.some(({ name }) => name === "parseInt");
  const all = entries.filter(({ name, kind, insertText = "", sortText }) =>
    kind !== "warning" && !isGeneratedName(name) &&
    !/^(this\b|;?\(await|\??\.?\[)/.test(insertText) &&
    (isAfterDot ? isIdentifier(name.replace(/^#/, "")) : kind !== "string") &&
    // The globals that exist are known better than those that are declared.
    !(isValue && sortText >= "15")
  ).map(({ name: text, kind }) => ({ text, kind }));
  if (isAfterDot) return offer(prefix, all, startsAtLocal(ts, place));
  const fitting = offer(prefix, all, !isValue);
  return { ...fitting, isExclusive: !isValue && fitting.candidates.length > 0 };
}

function oneLine(parts: { text: string }[] = []): string {
  const whole = parts.map(({ text }) => text).join("");
  return whole.replace(/\s+/g, " ").replace(/(\$old)?\$irt\b/g, "");
}

/** The type of a completion and the first line of its JSDoc. */
export function describeAt(
  { service, ts }: Compilation,
  { program, file, offset }: Place,
  name: string,
): { type: string; doc: string } | undefined {
  const details = service
    .getCompletionEntryDetails(file, offset, name, {}, undefined, PREFERENCES, undefined);
  if (!details || details.kind === "keyword" || details.kind === "string") return undefined;
  const type = oneLine(details.displayParts).replace(/^\(\w+\) | (import|export) \S+$/g, "")
    .replace(/ (import|export) \S+$/, "");
  const symbol = service.getCompletionEntrySymbol(file, offset, name, undefined);
  const declarations = new Topics(ts, program).of(name, symbol)?.symbol.declarations ?? [];
  const written = declarations.map((node) => docOf(ts, node)).find(Boolean) ?? "";
  const [doc] = plainLinks(parseJsDoc(written).description).split("\n");
  return { type: type.slice(0, MAX_DESCRIPTION), doc };
}

/** The signature of the call that a place is in, with the current parameter marked. */
export function signatureAt({ service }: Compilation, { file, offset }: Place): Hint | undefined {
  const help = service.getSignatureHelpItems(file, offset, undefined);
  if (!help) return undefined;
  const { items, selectedItemIndex, argumentIndex } = help;
  const item = items[selectedItemIndex];
  const parameters = item.parameters.map(({ displayParts }) => oneLine(displayParts));
  const index = item.isVariadic ? Math.min(argumentIndex, parameters.length - 1) : argumentIndex;
  const lead = oneLine(item.prefixDisplayParts);
  const start = lead.length + parameters.slice(0, index).join("").length + index * ", ".length;
  const others = items.length > 1 ? ` (${selectedItemIndex + 1} of ${items.length})` : "";
  const text = lead + parameters.join(", ") + oneLine(item.suffixDisplayParts) + others;
  if (!(index in parameters)) return { text, start: 0, end: 0 };
  return { text, start, end: start + parameters[index].length };
}
