import type { Project } from "../support/irt.ts";

const TYPED = /^(?:\d+ (?:>>|\.\.)|debug >>) ?(.*)$/gm;
const UNUSED_SESSION = /^\[file .*\] > \[interactive.*\]\n01 >> \n\[file .*\]\n/m;

/** The runs in a transcript. Each starts at `$ irt`, which a lone session may leave out. */
export function runsOf(transcript: string) {
  return transcript.split(/^(?=\$ )/m).map((run) => {
    const [line = "", words = ""] = /^\$ irt(.*)\n/.exec(run) ?? [];
    return { args: words.split(" ").filter(Boolean), shown: run.slice(line.length) };
  });
}

/** Types a run's entries into irt, and gives what it printed as a terminal would have shown it. */
export async function replay(project: Project, { args, shown }: { args: string[]; shown: string }) {
  const input = [...shown.matchAll(TYPED)].map(([, entry]) => `${entry}\n`).join("");
  // Through a pipe, only -i lets a failure open a session. It adds one at the end of the file.
  const needsFlag = input && args.some((arg) => !arg.startsWith("-")) &&
    !args.includes("-i") && !args.includes("--debug");
  const { output } = await project.run(needsFlag ? [...args, "-i"] : args, { input });
  return (needsFlag ? output.replace(UNUSED_SESSION, "") : output)
    .replace(/^\d+ >> \n(?![^])/m, "").replace(/ +$/gm, "");
}

/** Hides the ids and times, which differ from run to run, and the system's path separator. */
export function steady(text: string) {
  return text.replace(/"?[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}"?/g, "(id)")
    .replace(/\d{4}-\d\d-\d\dT[\d:.]+Z/g, "(time)")
    .replace(/(?<=\w)\\(?=\w+\.irt)/g, "/");
}
