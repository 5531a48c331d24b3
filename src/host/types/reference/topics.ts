import { displayPath } from "../../../shared/base/paths.ts";
import { BUILTIN_FOLDER } from "../language_service/builtin_types.ts";
import { isRemote } from "../language_service/module_finder.ts";
import type { ts, TypeScript } from "../../compiler/syntax/typescript.ts";
import { type Declaration, docOf, readDeclaration, valueOf } from "./declarations.ts";
import { type DocEntry, oneLine, type Overload } from "./entry.ts";

/** A symbol under the name that the user would type. */
export interface Topic {
  title: string;
  symbol: ts.Symbol;
  /** The declarations that apply, where TypeScript has merged those of a redeclared name. */
  declarations?: ts.Declaration[];
}

/** The members of a value itself, or those of the instances of a class or a type. */
export type Side = "value" | "instance";

/** The parts of a topic. `Array#map` is short for `Array.prototype.map`. */
export function splitTopic(text: string): string[] {
  return text.replace(/(?<=.)#/, ".prototype.").match(/\[[^\]]*\]|[^.[]+/g) ?? [];
}

/** `file:line` for a declaration on disk or in Deno's cache, which the user can open. */
export function locateInFile(file: string, line: number): string | undefined {
  if (file.startsWith(BUILTIN_FOLDER)) return undefined;
  return `${isRemote(file) ? file : displayPath(file)}:${line}`;
}

/** Walks from symbol to symbol in one program, and describes what it reaches. */
export class Topics {
  readonly checker: ts.TypeChecker;

  constructor(readonly ts: TypeScript, program: ts.Program, readonly locate = locateInFile) {
    this.checker = program.getTypeChecker();
  }

  /** The topic of what a symbol stands for, through any imports, if that is declared anywhere. */
  of(title: string, symbol: ts.Symbol | undefined): Topic | undefined {
    const isAlias = symbol && symbol.flags & this.ts.SymbolFlags.Alias && !symbol.valueDeclaration;
    const target = isAlias ? this.checker.getAliasedSymbol(symbol) : symbol;
    return target?.declarations?.length ? { title, symbol: target } : undefined;
  }

  isValue({ symbol }: Topic): boolean {
    return Boolean(symbol.flags & (this.ts.SymbolFlags.Value | this.ts.SymbolFlags.Namespace));
  }

  /** The type of what `new` makes of a topic, if it is a class. */
  instanceOf({ symbol }: Topic): ts.Type | undefined {
    const type = this.checker.getTypeOfSymbol(symbol);
    const prototype = type.getProperties().find(({ name }) => name === "prototype");
    const made = type.getConstructSignatures()[0]?.getReturnType();
    if (prototype && symbol.flags & this.ts.SymbolFlags.Class) {
      return this.checker.getDeclaredTypeOfSymbol(symbol);
    }
    return prototype ? this.checker.getTypeOfSymbol(prototype) : made;
  }

  /** The public members on one side, by name. */
  members(topic: Topic, side: Side): Map<string, ts.Symbol> {
    const { checker, ts: { SymbolFlags, ModifierFlags, getCombinedModifierFlags } } = this;
    const { symbol } = topic;
    const type = side === "value" ? checker.getTypeOfSymbol(symbol) : this.instanceOf(topic) ??
      checker.getDeclaredTypeOfSymbol(symbol);
    const exported = side === "value" && symbol.flags & SymbolFlags.Module
      ? checker.getExportsOfModule(symbol)
      : [];
    const isPublic = ({ name, valueDeclaration: node }: ts.Symbol): boolean =>
      !/^(#|prototype$)/.test(name) &&
      !(node && getCombinedModifierFlags(node) & ModifierFlags.Private);
    const all = [...checker.getPropertiesOfType(checker.getNonNullableType(type)), ...exported];
    const nameOf = (member: ts.Symbol): string =>
      member.name.startsWith("__@") ? checker.symbolToString(member) : member.name;
    return new Map(all.filter(isPublic).map((each) => [nameOf(each), each]));
  }

  /** The member of that name on the first side that has one. */
  member(owner: Topic, name: string, sides: Side[]): Topic | undefined {
    for (const side of sides) {
      const symbol = this.members(owner, side).get(name);
      if (!symbol) continue;
      const isInherited = side === "instance" && this.instanceOf(owner);
      const prefix = owner.title + (isInherited ? ".prototype" : "");
      return this.of(prefix && !name.startsWith("[") ? `${prefix}.${name}` : prefix + name, symbol);
    }
  }

  /** Follows a path of members down from a topic. */
  descend(topic: Topic | undefined, path: string[]): Topic | undefined {
    for (const [index, name] of path.entries()) {
      if (name === "prototype") continue;
      const sides: Side[] = path[index - 1] === "prototype" ? ["instance"] : ["value", "instance"];
      topic = topic && this.member(topic, name, sides);
    }
    return topic;
  }

  /** The names that may follow the path by which a topic was reached. */
  namesAfter(topic: Topic | undefined, path: string[]): string[] {
    const sides: Side[] = path.at(-1) === "prototype" ? ["instance"] : ["value", "instance"];
    return topic ? sides.flatMap((side) => [...this.members(topic, side).keys()]) : [];
  }

  /** Gathers the signatures, the text and the members of a topic. */
  describe(topic: Topic): DocEntry {
    const { ts } = this;
    const isClass = this.instanceOf(topic) !== undefined;
    const nodes = this.#declarationsOf(topic);
    const short = topic.title.slice(topic.title.lastIndexOf(".") + 1).replace(/^.+(?=\[)/, "");
    const read = nodes.map((node) => {
      const name = ts.getNameOfDeclaration(node);
      const isOwn = name && ts.isIdentifier(name) && !/\$irt$|^(exports|default)$/.test(name.text);
      return readDeclaration(ts, node, isOwn ? name.text : short);
    });
    const main = Math.max(0, read.findIndex(({ kind }) => kind !== "interface" && kind !== "type"));
    const file = nodes[main].getSourceFile();
    const line = file.getLineAndCharacterOfPosition(nodes[main].getStart()).line + 1;
    const names = (side: Side, areValues: boolean): string[] =>
      [...this.members(topic, side)].filter(([name, symbol]) => {
        const member = this.of(name, symbol);
        return (!member || this.isValue(member)) === areValues;
      }).map(([name]) => name).sort();
    const side = this.isValue(topic) ? "value" : "instance";
    return {
      title: topic.title,
      kind: isClass && read[main].kind === "variable" ? "class" : read[main].kind,
      location: this.locate(file.fileName, line),
      overloads: withoutRepeats(read),
      members: [
        { heading: isClass ? "Static members" : "Members", names: names(side, true) },
        { heading: "Instance members", names: isClass ? names("instance", true) : [] },
        { heading: "Types", names: names(side, false) },
      ].filter(({ names }) => names.length > 0),
    };
  }

  /** A topic's own declarations, those of what it is another name for, and those of its calls. */
  #declarationsOf(topic: Topic): ts.Declaration[] {
    const { ts, checker } = this;
    const own = topic.declarations ?? topic.symbol.declarations!;
    const value = valueOf(ts, own[0]);
    const named = ts.isShorthandPropertyAssignment(own[0])
      ? checker.getShorthandAssignmentValueSymbol(own[0])
      : value && !ts.isFunctionLike(value)
      ? checker.getSymbolAtLocation(value)
      : undefined;
    const type = this.isValue(topic)
      ? checker.getTypeOfSymbol(topic.symbol)
      : checker.getDeclaredTypeOfSymbol(topic.symbol);
    const written = [...this.of("", named)?.symbol.declarations ?? [], ...own];
    const calls = [...type.getConstructSignatures(), ...type.getCallSignatures()]
      .flatMap(({ declaration }) => declaration ?? [])
      .filter((node) =>
        ts.isConstructorDeclaration(node) ||
        !topic.symbol.declarations!.includes(node) &&
          !written.some((each) => each === node.parent || valueOf(ts, each) === node)
      );
    // Callers do not see the body that follows overloads, unless it alone has the text.
    const isHidden = (node: ts.Declaration): boolean =>
      ts.isFunctionLike(node) && own.length > 1 &&
      checker.isImplementationOfOverload(node) === true &&
      (!docOf(ts, node) || own.some((other) => other !== node && docOf(ts, other)));
    return [...new Set([...written, ...calls])].filter((node) => !isHidden(node));
  }
}

function withoutRepeats(read: Declaration[]): Overload[] {
  const overloads = new Map<string, Overload>();
  for (const [index, { kind, signature, doc }] of read.entries()) {
    if (!doc && (!signature || (kind === "namespace" && index > 0))) continue;
    // The blocks of an interface or a namespace only add members: the first one speaks for all.
    const key = kind === "interface" || kind === "namespace" ? kind : oneLine(signature);
    if (!overloads.get(key)?.doc && (doc || !overloads.has(key))) {
      overloads.set(key, { signature, doc });
    }
  }
  return [...overloads.values()];
}
