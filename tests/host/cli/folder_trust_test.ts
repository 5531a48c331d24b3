import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { assertHas, assertPassed, Project } from "../../support/irt.ts";
import { enter } from "../../support/prompt.ts";

const marking = (name: string) =>
  `Deno.writeTextFileSync("${name}.ran", ""); export const ${name} = 1;`;
const clone = () =>
  new Project({ ".irtrc.ts": marking("project"), "irt_helper.ts": marking("helper") });

/** Which files have run since the last look. */
function ran(project: Project) {
  const names = ["project", "helper"].filter((name) => existsSync(project.path(`${name}.ran`)));
  for (const name of names) Deno.removeSync(project.path(`${name}.ran`));
  return names;
}

/** Opens a session, answers the question if there is to be one, and gives the screen. */
async function visit(project: Project, args: string[], answer?: string) {
  await using terminal = await project.terminal(args, { cols: 120 });
  if (answer) {
    await terminal.waitFor("[y/N]");
    assert.deepEqual(ran(project), []);
    terminal.type(answer);
  }
  if (answer !== "\x03") await enter(terminal, 1, "x");
  return { status: await terminal.exited, screen: terminal.screen(), ran: ran(project) };
}

Deno.test("a bare irt asks once before it runs a folder's code", async () => {
  using project = clone();
  const left = await visit(project, [], "\x03");
  assert.deepEqual([left.status, left.ran], [130, []]);
  // A yes to the helper alone is no yes to the project's file.
  assert.deepEqual((await visit(project, ["-n"], "y")).ran, ["helper"]);
  const first = await visit(project, [], "y");
  assertHas(first.screen, "all your permissions: .irtrc.ts and irt_helper.ts", "Loaded .irtrc.ts");
  assert.deepEqual(first.ran, ["project", "helper"]);
  const second = await visit(project, ["--no-helpers"]);
  assertHas(second.screen, "Loaded .irtrc.ts.");
  assert.deepEqual(second.ran, ["project"]);

  project.write("below/config/environment.ts", "");
  await using below = await project.terminal([], { cwd: "below", cols: 120 });
  await below.waitFor(/config.environment\.ts\n.*\[y\/N\]/);
});

Deno.test("no means sessions without the folder's code, until --trust", async () => {
  using project = clone();
  {
    await using terminal = await project.terminal();
    await terminal.waitFor("[y/N]");
    terminal.type("\r");
    await enter(terminal, 1, "reload!");
    await terminal.waitFor((screen) => /reload!\n[^]*>>$/.test(screen));
    terminal.type("[typeof project, typeof helper].join()\r");
    await terminal.waitFor('"undefined,undefined"');
  }
  const later = await visit(project, []);
  assertHas(later.screen, "Not loaded: .irtrc.ts and irt_helper.ts. irt --trust");
  assert.deepEqual(later.ran, []);

  project.write("t.irt", "project + helper; _eql(2)");
  assertPassed(await project.run(["t.irt"]), 1);
  assert.deepEqual((await project.session(["project + helper"])).results, ["2"]);
  assertHas((await project.run(["t.irt", "--no-helpers"])).output, "helper is not defined");
  ran(project);
  assert.deepEqual((await visit(project, ["--trust"])).ran, ["project", "helper"]);
  assert.deepEqual((await visit(project, [])).ran, ["project", "helper"]);
});
