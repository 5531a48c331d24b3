// What the type service can be asked. It runs on a thread of its own, and runs none of the user's code.
import { Lines } from "../../shared/base/lines.ts";
import { displayPath } from "../../shared/base/paths.ts";
import { UserError } from "../../shared/base/errors.ts";
import { Compilation } from "./language_service/compilation.ts";
import type { DocEntry } from "./reference/entry.ts";
import { completeTopic, lookUpDocs } from "./reference/lookup.ts";
import { locateInFile, splitTopic, type Topic, Topics } from "./reference/topics.ts";
import type { ts } from "../compiler/syntax/typescript.ts";
import { completeAt, describeAt, type Place, signatureAt } from "./completions.ts";
import type { TypeContext, TypeProblem } from "./context.ts";
import { findImportable } from "./importable.ts";
import { type OpenEntry, SessionModules } from "./session_modules.ts";

/** Diagnostics that irt ignores. The loader decides what can be imported. */
const IGNORED_CODES = new Set([
  2307, // Cannot find module.
  2732, // The same, for JSON.
  7016, // A package has no declarations.
  2695, // The left side of a comma is unused: commands take their arguments so.
]);

let loading: Promise<Compilation> | undefined;
let last: { key: string; modules: SessionModules } | undefined;

async function enter(context: TypeContext): Promise<[Compilation, SessionModules]> {
  const compilation = await (loading ??= Compilation.create());
  const key = JSON.stringify(context);
  if (last?.key !== key) {
    last = undefined;
    last = { key, modules: new SessionModules(compilation, context) };
  }
  return [compilation, last.modules];
}

async function placeIn(context: TypeContext, text: string, cursor: number) {
  const [compilation, session] = await enter(context);
  const { program, modules } = session.open(text);
  const typed = modules.filter(({ chunk }) => !chunk.path);
  const { file, shift } = typed.findLast(({ segment }) => segment.start <= cursor)!;
  const place: Place = { program, file, shift, offset: cursor + shift };
  return [compilation, place] as const;
}

function problemsIn({ ts }: Compilation, { program, modules }: OpenEntry): TypeProblem[] {
  return modules.flatMap(({ file, chunk, segment, shift }) => {
    let lines: Lines | undefined;
    return program.getSemanticDiagnostics(program.getSourceFile(file)).flatMap((found) => {
      const offset = found.start! - shift;
      const isOwn = offset >= segment.start && offset < segment.start + segment.text.length;
      if (!isOwn || IGNORED_CODES.has(found.code)) return [];
      const { line, column } = (lines ??= new Lines(chunk.text)).position(offset);
      const text = ts.flattenDiagnosticMessageText(found.messageText, "\n");
      const message = `TS${found.code}: ${text}`;
      return { message, path: chunk.path, line, column, sourceLine: lines.text(line) };
    });
  });
}

/** What a path names in the session: one of the user's own values or types, or a member of it. */
async function ownTopic(
  context: TypeContext,
  [root = "", ...rest]: string[],
): Promise<[Topics, Topic | undefined]> {
  const [{ ts }, session] = await enter(context);
  const isOfNode = root === "process" || root === "Buffer";
  const { program, modules: [{ file, shift }] } = session.open(isOfNode ? `${root}.name` : "");
  const topics = new Topics(ts, program, (file, line) => {
    const own = session.locate(file, line);
    if (!own) return locateInFile(file, line);
    return `${own.path ? displayPath(own.path) : "(irt)"}:${own.line}`;
  });
  const { Alias, Value } = ts.SymbolFlags;
  // Where code has stopped, the entry stands among that code's own names.
  const within = (node: ts.Node): ts.Node =>
    ts.forEachChild(node, (child) => child.pos < shift && shift < child.end && within(child)) ||
    node;
  const place = context.stop ? within(program.getSourceFile(file)!) : program.getSourceFile(file);
  const find = (name: string): ts.Symbol | undefined =>
    topics.checker.resolveName(name, place, Alias | Value, false);
  const isOwn = session.names.includes(root) || isOfNode;
  const symbol = isOwn ? find(`${root}$old$irt`) ?? find(root) : undefined;
  return [topics, topics.descend(topics.of(root, symbol), rest)];
}

/** Each question, by name. Arguments and answers are plain data. */
export const ANSWERS = {
  async complete(context: TypeContext, text: string, cursor: number) {
    return completeAt(...await placeIn(context, text, cursor), context.folder);
  },

  async describe(context: TypeContext, text: string, cursor: number, name: string) {
    return describeAt(...await placeIn(context, text, cursor), name);
  },

  async signature(context: TypeContext, text: string, cursor: number) {
    return signatureAt(...await placeIn(context, text, cursor));
  },

  /** The static type of an expression, or what the name of a type stands for. */
  async typeOf(context: TypeContext, code: string): Promise<string> {
    const [compilation, session] = await enter(context);
    const { ts } = compilation;
    const read = (before: string, after: string): [string, TypeProblem | undefined] => {
      const entry = session.open(`${before}${code}\n${after}`);
      const [{ file, shift }] = entry.modules;
      const source = entry.program.getSourceFile(file)!;
      const checker = entry.program.getTypeChecker();
      let node: ts.Node = source;
      const start = shift + before.length - 1;
      while (node.getStart() !== start || !/^Parenthesized/.test(ts.SyntaxKind[node.kind])) {
        node = ts.forEachChild(node, (child) => child.end > start ? child : undefined) ?? source;
        if (node === source) return ["", undefined];
      }
      const type = checker.getTypeAtLocation(node);
      const { NoTruncation, InTypeAlias } = ts.TypeFormatFlags;
      const isType = ts.isTypeNode(node);
      const memberText = (member: ts.Symbol): string => {
        const mark = member.flags & ts.SymbolFlags.Optional ? "?" : "";
        return `${member.name}${mark}: ${checker.typeToString(checker.getTypeOfSymbol(member))}; `;
      };
      const shown = isType && type.isClassOrInterface()
        ? `{ ${type.getProperties().map(memberText).join("")}}`
        : checker.typeToString(type, undefined, NoTruncation | (isType ? InTypeAlias : 0));
      const [fault] = entry.program.getSyntacticDiagnostics(source);
      if (fault) return ["", undefined];
      return [shown, shown === "any" || isType ? problemsIn(compilation, entry)[0] : undefined];
    };
    const [asValue, problem] = read("(", ")");
    if (asValue && !problem) return asValue;
    const [asType, typeProblem] = read("type asked$irt = (", ")");
    if (asType && !typeProblem) return asType;
    const { message = `${code} is not an expression or a type` } = problem ?? typeProblem ?? {};
    throw new UserError(message);
  },

  /** The type errors of an entry, or of the file at `path`. */
  async check(context: TypeContext, text: string, path?: string): Promise<TypeProblem[]> {
    const [compilation, session] = await enter(context);
    return problemsIn(compilation, session.open(text, path));
  },

  importable: findImportable,
  docs: lookUpDocs,

  /** The docs of one of the user's own names, such as `Ledger#add`, going by the types alone. */
  async ownDocs(context: TypeContext, text: string): Promise<DocEntry[]> {
    const [topics, topic] = await ownTopic(context, splitTopic(text));
    return topic ? [topics.describe(topic)] : [];
  },

  /** The topics of `ri` that continue a prefix. */
  async topics(context: TypeContext, prefix: string): Promise<string[]> {
    const path = splitTopic(prefix.replace(/[^.#]*$/, ""));
    const [topics, owner] = await ownTopic(context, path);
    const [, session] = await enter(context);
    return completeTopic(prefix, path.length > 0 ? topics.namesAfter(owner, path) : session.names);
  },
};
