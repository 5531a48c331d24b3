// A diff can mean that the code has changed, or that it is broken. Only the first is worth saving.
import { childrenOf, isNode, type Tree } from "../../shared/value/tree.ts";
import { revise } from "../compiler/saved_forms/revise.ts";

const FAILED_IMPORT =
  /Module not found|Cannot (find (module|package)|resolve ")|not a dependency|does not provide an export|could not be parsed/;
/** A name that is gone. As a member of a module or an object, it gives no ReferenceError. */
const MISSING_NAME = /^ReferenceError|^TypeError: .* is not a (function|constructor)\b/;
const LOADS_MODULE = /^import\b|\b(import|require)\s*\(/;

/** Why an error is not to be saved in place of another, if it is a sign of broken code. */
export function brokenError(saved: string, thrown: string, statement = ""): string | undefined {
  if (MISSING_NAME.test(thrown) && !MISSING_NAME.test(saved)) return `the code throws ${thrown}`;
  const isImport = FAILED_IMPORT.test(thrown) ||
    (LOADS_MODULE.test(statement) && /^(TypeError: )?SyntaxError/.test(thrown));
  return isImport && !FAILED_IMPORT.test(saved) ? `an import fails: ${thrown}` : undefined;
}

function faultOf(tree: Tree): string | undefined {
  if (!isNode(tree)) return undefined;
  if (tree.kind === "function") return "a function stands where data was saved: call it";
  if (tree.kind === "opaque") {
    return tree.name === "Promise"
      ? "a Promise stands where data was saved: await it"
      : `the ${tree.name} that stands where data was saved cannot be read`;
  }
  if (tree.kind !== "object" || tree.name === undefined) return undefined;
  const [name, message] = ["name", "message"].map((key) =>
    tree.fields.find(([own]) => own === key)?.[1]
  );
  return typeof message === "string" ? brokenError("", `${name}: ${message}`) : undefined;
}

function firstFault(tree: Tree): string | undefined {
  let fault = faultOf(tree);
  for (const part of childrenOf(tree)) fault ??= firstFault(part);
  return fault;
}

/** Why a value is not to be saved in place of another, if a sign of broken code would replace data. */
export function brokenValue(saved: Tree, actual: Tree): string | undefined {
  const kindOf = (tree: Tree): string => isNode(tree) ? tree.kind : Array.isArray(tree) ? "[]" : "";
  let reason: string | undefined;
  revise(saved, actual, (before, after) => {
    // The parts of two collections of one kind have been here already.
    const find = kindOf(before) === kindOf(after) ? faultOf : firstFault;
    if (!find(before)) reason ??= find(after);
    return after;
  });
  return reason;
}
