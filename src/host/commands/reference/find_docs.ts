// Turns what was typed after `ri` into queries for the docs engine.
import { isAbsolute, shownPath, toFileUrl } from "../../../shared/base/paths.ts";
import type { DocEntry } from "../../types/reference/entry.ts";
import type { DocQuery } from "../../types/reference/lookup.ts";
import type { DocSubject, FunctionFacts } from "../../../shared/protocol/functions.ts";
import { declaredAmong } from "../../console/run_entry.ts";
import type { Session } from "../../console/session.ts";
import { awaitTypes, typeContext } from "../../console/types.ts";
import { askTypes } from "../../types/type_service.ts";
import { dottedName, unwrapTypes } from "../../compiler/syntax/ast.ts";
import { parseArguments } from "../arguments.ts";
import { codeAt } from "../editing/written_code.ts";

/** One way to find a topic, or a function that works one out. The first that finds anything wins. */
type Search = DocQuery | (() => Promise<DocQuery | undefined>);

/** The globals that only Node's declarations know. */
const NODE_GLOBALS = ["process", "Buffer"];

const byName = (text: string): DocQuery => ({ kind: "name", text });

/** The topics that continue a prefix: the user's own, and the built-in. */
export async function topicsAfter(session: Session, prefix: string): Promise<string[]> {
  return await askTypes("topics", await typeContext(session), prefix);
}

/** The declaration of a function, or of a member of a class, in the text that holds it. */
function inSource(session: Session, fn: FunctionFacts | undefined, member?: string): Search {
  return async () => {
    const code = fn?.place && await codeAt(session, fn.place);
    if (!code) return undefined;
    const { file, line } = fn.place!;
    const name = member ?? fn.name.replace(/^((bound|get|set) )+/, "");
    return {
      kind: "source",
      origin: { file: shownPath(file), firstLine: code.firstLine },
      text: code.text,
      name: member === undefined ? name || undefined : `${fn.name}.prototype.${member}`,
      line: member === undefined && line ? line - code.firstLine + 1 : undefined,
    };
  };
}

/** What a package's declarations say, found from the file of its code. */
function inPackage({ place }: FunctionFacts, path: string[]): Search[] {
  const isPackage = place && isAbsolute(place.file) && /\.[cm]?js$/.test(place.file);
  return isPackage ? [{ kind: "export", specifier: "", url: toFileUrl(place.file), path }] : [];
}

function searchesFor(
  session: Session,
  { imported, importedClass, fn, owner, owners, isStatic }: DocSubject,
  { path, member }: { path: string[]; member?: string },
): Search[] {
  const searches: Search[] = [];
  if (imported) {
    const { specifier, url, exported } = imported;
    const whole = [...exported ? [exported] : [], ...path.slice(1)];
    searches.push({ kind: "export", specifier, url, path: whole });
  }
  // A subclass of the user's own may override what the imported class declares.
  if (importedClass?.exported && member && (!fn?.place || /\.[cm]?js$/.test(fn.place.file))) {
    const { specifier, url, exported } = importedClass;
    searches.push({ kind: "export", specifier, url, path: [exported, "prototype", member] });
  }
  if (owner && member) {
    searches.push(...inPackage(owner, [owner.name, ...isStatic ? [] : ["prototype"], member]));
  }
  if (fn) searches.push(...inPackage(fn, [member ?? fn.name]), inSource(session, fn));
  if (member) {
    if (!fn) searches.push(inSource(session, owner, member));
    searches.push({ kind: "member", owners, name: member, isStatic });
  } else if (!fn) {
    if (owner) searches.push(...inPackage(owner, [owner.name]), inSource(session, owner));
    searches.push(...owners.map(byName));
  }
  const { name = "", code } = fn ?? {};
  // Deno's own functions have code too, but only under restriction may it be the user's.
  const isBuiltIn = fn && !fn.place && !imported && !(code && session.invocation.isRestricted);
  if (isBuiltIn && name) searches.push(byName(name));
  if (code) searches.push({ kind: "source", text: code, name: name || undefined });
  return searches;
}

/** The docs of a name or of a live value, best match first. */
export async function findDocs(session: Session, topic: string): Promise<DocEntry[]> {
  const lookUp = (wanted: DocQuery): Promise<DocEntry[]> =>
    awaitTypes(session, askTypes("docs", wanted));
  const [first] = /^[\p{ID_Continue}$]*/u.exec(topic)!;
  /** What has no live value to start from: a type, or a member of a class's instances. */
  const declared = async (): Promise<DocEntry[]> => {
    const context = await typeContext(session);
    const mayBeOwn = NODE_GLOBALS.includes(first) ||
      first && context.chunks.some(({ text }) => text.includes(first));
    return mayBeOwn ? await awaitTypes(session, askTypes("ownDocs", context, topic)) : [];
  };
  const declaredOrNamed = async (): Promise<DocEntry[]> => {
    const entries = await declared();
    return entries.length > 0 ? entries : await lookUp(byName(topic));
  };
  const nodes = parseArguments(topic);
  if (nodes?.length !== 1) return await declaredOrNamed();
  const node = unwrapTypes(nodes[0].type === "ChainExpression" ? nodes[0].expression : nodes[0]);
  if (typeof node.value === "string") return await lookUp(byName(node.value));
  // `ri Math.max()` asks about the function, and must not call it.
  const isBareCall = node.type === "CallExpression" && node.arguments.length === 0;
  if (isBareCall && topic.endsWith("()")) return await findDocs(session, topic.slice(0, -2));
  const path = dottedName(node)?.split(".") ?? [];
  const [root] = path;
  if (root && !/^_(_|error)?$/.test(root) && (await declaredAmong(session, [root])).length === 0) {
    const entries = await declaredOrNamed();
    const names = await session.members();
    if (entries.length > 0 || !names.some(({ text }) => text === root)) return entries;
  }
  const isMember = node.type === "MemberExpression" && node.property.type === "Identifier" &&
    !node.computed;
  const member: string | undefined = isMember ? node.property.name : undefined;
  // The offsets are those of the argument list, which opens with a bracket.
  const args = isMember ? topic.slice(node.object.start - 1, node.object.end - 1) : topic;
  let subject: DocSubject;
  try {
    subject = await session.act("docSubject", { args, options: { root, member } });
  } catch (error) {
    // An import of a type is a variable without a value.
    const entries = root && !session.runState.client.gone ? await declared() : [];
    if (entries.length > 0) return entries;
    throw error;
  }
  // A package may build its methods as it runs, and only its types then tell what they are.
  const file = subject.fn?.place?.file ?? "";
  // Nor can the debugger tell which package a function is from.
  const isUnplaced = subject.fn?.code && !file && session.runState.client.detour;
  const needsTypes = isUnplaced || (member && !subject.imported && /\.[cm]?js$/.test(file));
  const typed = needsTypes ? await declared() : [];
  if (typed.length > 0) return typed;
  for (const search of searchesFor(session, subject, { path, member })) {
    const wanted = typeof search === "function" ? await search() : search;
    const entries = wanted ? await lookUp(wanted) : [];
    if (entries.length > 0) return entries;
  }
  return root ? await declared() : [];
}
