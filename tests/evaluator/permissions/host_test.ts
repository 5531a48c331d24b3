// What the host does, and does not do, for an evaluator.
import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { assertHas, Project } from "../../support/irt.ts";
import { enter } from "../../support/prompt.ts";
import { testBoth } from "./support.ts";

/** Settings under which each external program notes that it has run. */
function programs(project: Project) {
  project.write("~/note.js", `Deno.writeTextFileSync(Deno.args[0], "")`);
  const noting = (name: string) => [Deno.execPath(), "run", "-A", project.path("~/note.js"), name];
  const settings = {
    editCommand: noting("edited"),
    pagerCommand: noting("paged"),
    clipboardCommand: noting("copied"),
  };
  project.write("~/.irtrc.ts", `export default ${JSON.stringify(settings)}`);
  return () => ["edited", "paged", "copied"].filter((name) => existsSync(project.path(name)));
}

Deno.test("the editor, pager and clipboard work under --restrict", async () => {
  using project = new Project({ "t.irt": "1" });
  const started = programs(project);
  await using terminal = await project.terminal(["t.irt", "-i", "--restrict"]);
  for (const [line, entry] of ["6 * 7", "edit", "pager _", "cl", `"the" + " end"`].entries()) {
    await enter(terminal, line + 1, entry);
  }
  await terminal.waitFor(`"the end"`);
  assert.deepEqual(started(), ["edited", "paged", "copied"]);
});

testBoth("a malformed or unexpected message is reported, and nothing else", async (env, isSelf) => {
  using project = new Project();
  const started = programs(project);
  const messages = [
    "not json",
    `{"type":"edit","path":"made"}`,
    `{"type":"request","id":1,"name":"sh","params":"touch made"}`,
    `{"type":"reply","id":999}`,
    `{"type":"output","stream":"made","text":""}`,
    `{"type":"ask","id":1,"question":{"type":"readFile","path":"made"}}`,
    `{"type":"test","status":"ok","site":{"unit":999,"offset":0}}`,
  ];
  const bytes = `new TextEncoder().encode(${JSON.stringify(`${messages.join("\n")}\n`)})`;
  const send = isSelf
    ? `postMessage({ type: "write", bytes: ${bytes} })`
    : `require("node:fs").writeSync(3, ${bytes})`;
  const source = `${send}\nawait new Promise((resolve) => setTimeout(resolve))\n1\n_eql(1)\n`;
  project.write("t.irt", source);
  const { code, output } = await project.run(["t.irt", "--restrict", "--update"], { env });
  assert.equal(
    output.match(/message from the evaluator was ignored/g)?.length,
    messages.length,
    output,
  );
  assertHas(output, "1 OK");
  assert.equal(code, 1);
  assert.deepEqual([started(), project.read("t.irt")], [[], source]);
  assert.deepEqual(Array.from(Deno.readDirSync(project.dir), ({ name }) => name), ["t.irt"]);
});

Deno.test("a mistake in the flags or in IRT_EVALUATOR is named", async () => {
  using project = new Project();
  assertHas((await project.run(["--allow-write=,"])).stderr, "--allow-write=, lists nothing");
  assertHas((await project.run(["--allow-net=http://localhost"])).stderr, "takes hosts");
  const { stderr } = await project.run([], { env: { IRT_EVALUATOR: "slef" } });
  assertHas(stderr, `IRT_EVALUATOR is "self" or unset`);
});
