// Stands in for an editor, a pager or a clipboard. It notes its arguments and what it was given,
// and makes the next of the replacements in EDITS to its last argument.
const log = Deno.env.get("CALLS")!;
const file = Deno.args.at(-1);
const isEditor = file !== undefined;
const count = Deno.readTextFileSync(log).split("\n").length - 1;
const edit = JSON.parse(Deno.env.get("EDITS") ?? "[]")[count];
const text = isEditor
  ? await Deno.readTextFile(file).catch(() => null)
  : await new Response(Deno.stdin.readable).text();
Deno.writeTextFileSync(log, `${JSON.stringify({ args: Deno.args, text })}\n`, { append: true });
if (isEditor && edit) Deno.writeTextFileSync(file, text!.replace(edit[0], edit[1]));
