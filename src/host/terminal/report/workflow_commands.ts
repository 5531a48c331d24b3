/** Whether this is a job of GitHub Actions, whose runner reads commands in what is printed. */
export function isOnGitHub(): boolean {
  return Deno.env.get("GITHUB_ACTIONS") === "true";
}

/** Breaks up whatever the runner would take for a command, in either of its two spellings. */
export function defuseCommands(text: string): string {
  return text.replace(/^(\s*)::/gm, "$1\\::").replaceAll("##[", "##\\[");
}
