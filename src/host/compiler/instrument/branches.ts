import { PROBES } from "../../../shared/protocol/probes.ts";
import { isLoopBody, type PlacedNode, runningNodes, wrap, type Wrapping } from "./wrapping.ts";

/** The text around a node that reports which way the code went there, if it can go two ways. */
function probeAround(placed: PlacedNode, id: number): [string, string] | undefined {
  const { node, parent, field } = placed;
  const around = (method: string): [string, string] => [` ${PROBES}.${method}(${id},(`, "))"];
  const isFirstIn = (block: string): boolean => parent.type === block && parent[field][0] === node;
  if (field === "test" && parent.consequent && parent.type !== "SwitchCase") return around("test");
  if (field === "left" && parent.type === "LogicalExpression") {
    return around(parent.operator === "??" ? "nullish" : "test");
  }
  // A function takes its name from the variable, which a probe would prevent.
  const isDefault = field === "right" &&
    (parent.type === "AssignmentPattern" || /^(&&|\|\||\?\?)=$/.test(parent.operator));
  if (isDefault && !/Function|Class/.test(node.type)) return around("enter");
  if (field === "body" && parent.expression === true) return around("enter");
  if (isLoopBody(placed)) return [`{${PROBES}.enter(${id});`, "}"];
  const isStart = (field === "consequent" && isFirstIn("SwitchCase")) ||
    (field === "body" && isFirstIn("BlockStatement") && node.directive === undefined);
  return isStart && node.expression?.callee?.type !== "Super"
    ? [`${PROBES}.enter(${id});`, ""]
    : undefined;
}

/** A module's source with a probe at each branch, for `--record`. No line moves. */
export function withBranchProbes(path: string, source: string): string {
  const wrappings = runningNodes(path, source).flatMap((placed, id): Wrapping[] => {
    const [before, after] = probeAround(placed, id) ?? [];
    return before ? [{ node: placed.node, before, after: after! }] : [];
  });
  return wrap(source, wrappings);
}
