import type { CpuProfile, ProfileFrame } from "../../shared/protocol/cpu_profile.ts";
import { cleanMessage } from "../../shared/code/generated_names.ts";
import type { Channel } from "../channel/channel.ts";
import { compiledUnitOf, fileOfScript, isInternalScript } from "../errors/stack_traces.ts";
import { Inspector } from "../../shared/deno/inspector.ts";
import { sourceLocation } from "../reflection/locate_function.ts";

const INTERVAL_MICROSECONDS = 200;

/** Samples the stack until the result is called, which returns what was seen at source positions. */
export function startProfiler(channel: Channel): () => CpuProfile {
  const inspector = new Inspector();
  inspector.post("Profiler.enable");
  inspector.post("Profiler.setSamplingInterval", { interval: INTERVAL_MICROSECONDS });
  inspector.post("Profiler.start");
  return () => {
    using session = inspector;
    const { profile } = session.post<{ profile: CpuProfile }>("Profiler.stop");
    const placed = new Map<string, ProfileFrame>();
    const nodes = profile.nodes.map(({ id, children, callFrame }) => {
      const key = JSON.stringify(callFrame);
      const frame = placed.getOrInsertComputed(key, () => inSource(callFrame, channel));
      return { id, children, callFrame: frame };
    });
    return { ...profile, nodes };
  };
}

function inSource(frame: ProfileFrame, channel: Channel): ProfileFrame {
  const { url: script, functionName } = frame;
  if (isInternalScript(script)) return { ...frame, isInternal: true };
  const position = { line: frame.lineNumber + 1, column: frame.columnNumber + 1 };
  const hasPlace = position.line > 0 || compiledUnitOf(script) !== undefined;
  const { file, line, column } = hasPlace
    ? sourceLocation(channel, { script, ...position })
    : { file: fileOfScript(script), line: 1, column: 1 };
  return {
    functionName: cleanMessage(functionName).replace(/^.*\$irt.*$/, ""),
    scriptId: frame.scriptId,
    url: file,
    lineNumber: line - 1,
    columnNumber: column - 1,
  };
}
