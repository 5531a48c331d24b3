import assert from "node:assert/strict";
import { join } from "node:path";
import { OPEN_MARK, openFifo, PIPE_NAMES } from "../../src/shared/protocol/pipes.ts";

const PIPES = import.meta.resolve("../../src/evaluator/channel/pipes.ts");

Deno.test("an evaluator that starts before the host has opened the pipes waits for it", {
  ignore: Deno.build.os === "windows",
}, async () => {
  const folder = Deno.makeTempDirSync();
  await new Deno.Command("mkfifo", { args: [...PIPE_NAMES], cwd: folder }).output();
  const code = `import { openPipes } from ${JSON.stringify(PIPES)};
    console.log("started");
    const { requests } = await openPipes(Deno.args[0]);
    console.error(await requests.read(new Uint8Array(9)));`;
  const evaluator = new Deno.Command(Deno.execPath(), {
    args: ["eval", code, `${folder}/`],
    env: { NO_COLOR: "1" },
    stdout: "piped",
    stderr: "piped",
  }).spawn();
  const reader = evaluator.stdout.getReader();
  await reader.read();
  // The host is busy for as long as Deno takes to start.
  await new Deno.Command(Deno.execPath(), { args: ["eval", "0"] }).output();

  const { file, keeper } = openFifo(join(folder, "requests"), "write");
  file.writeSync(new Uint8Array(3));
  Deno.mkdirSync(join(folder, OPEN_MARK));
  assert.equal(await new Response(evaluator.stderr).text(), "3\n");
  await Promise.all([evaluator.status, reader.cancel()]);
  for (const each of [file, keeper]) each.close();
  Deno.removeSync(folder, { recursive: true });
});
