import assert from "node:assert/strict";
import { join } from "../../../../src/shared/base/paths.ts";
import { project } from "./fixtures.ts";

const LOOKUP = new URL("../../../../src/host/types/reference/lookup.ts", import.meta.url).href;

async function inFreshProcess(code: string, env: Record<string, string>) {
  const info = await new Deno.Command(Deno.execPath(), { args: ["info", "--json"] }).output();
  const { denoDir } = JSON.parse(new TextDecoder().decode(info.stdout));
  const { stdout, stderr, success } = await new Deno.Command(Deno.execPath(), {
    args: ["eval", "--no-lock", code],
    env: { DENO_DIR: denoDir, ...env },
  }).output();
  assert.ok(success, new TextDecoder().decode(stderr));
  return new TextDecoder().decode(stdout).trim();
}

Deno.test("the cache is reused, and is harmless when damaged or unwritable", async () => {
  using cache = project({ "blocked": "a file, not a folder" });
  const lookUp = (folder: string) =>
    inFreshProcess(
      `const { lookUpDocs } = await import("${LOOKUP}");
       const [entry] = await lookUpDocs({ kind: "source", text: "/** Right. */ function f() {}" });
       console.log(entry.overloads[0].doc);`,
      { XDG_CACHE_HOME: folder },
    );
  assert.equal(await lookUp(cache.root), "Right.");
  const folder = join(cache.root, "irt", "docs");
  const [path] = [...Deno.readDirSync(folder)].map(({ name }) => join(folder, name));
  Deno.utimeSync(path, 1000, 1000);
  assert.equal(await lookUp(cache.root), "Right.");
  assert.equal(Deno.statSync(path).mtime?.getTime(), 1_000_000);

  Deno.writeTextFileSync(path, Deno.readTextFileSync(path).replace("Right", "Wrong"));
  assert.equal(await lookUp(cache.root), "Right.");
  assert.equal(await lookUp(join(cache.root, "blocked")), "Right.");
});

Deno.test("a remote module is read from Deno's cache, after its server has gone", async () => {
  using home = project({});
  const server = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, ({ url }) => {
    if (url.endsWith("/latest.ts")) return Response.redirect(new URL("/v1/mod.ts", url));
    const code = url.endsWith("/mod.ts") ? `export * from "./f.ts"` : "/** Far. */ export let f;";
    return new Response(code, { headers: { "content-type": "application/typescript" } });
  });
  const url = `http://127.0.0.1:${server.addr.port}/latest.ts`;
  try {
    await inFreshProcess(`import "${url}"`, { DENO_DIR: home.root });
  } finally {
    await server.shutdown();
  }
  const doc = await inFreshProcess(
    `const { lookUpDocs } = await import("${LOOKUP}");
     Deno.env.set("DENO_DIR", ${JSON.stringify(home.root)});
     const [entry] = await lookUpDocs({ kind: "export", specifier: "f", url: "${url}", path: ["f"] });
     console.log(entry.overloads[0].doc);`,
    { XDG_CACHE_HOME: home.root },
  );
  assert.equal(doc, "Far.");
});
