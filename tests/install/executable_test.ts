// `deno task compile`, where the download of Deno's runtime is refused.
import assert from "node:assert/strict";
import { globSync } from "node:fs";
import { dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import { RUNTIME_FLAGS } from "../../src/shared/protocol/launch.ts";
import { assertHas, assertPassed, Project } from "../support/irt.ts";
import {
  CAN_BE_STRANGER,
  doMainJob,
  IS_WINDOWS,
  refuseDeletedFolder,
  run,
  shop,
  succeed,
  workWithoutHome,
} from "./support.ts";

/** Compiles behind a proxy on loopback that lets nothing through. */
async function compileOffline(...args: string[]) {
  const proxy = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  const refusing = (async () => {
    for await (const connection of proxy) connection.close();
  })();
  const url = `http://127.0.0.1:${proxy.addr.port}`;
  const env = { HTTPS_PROXY: url, https_proxy: url, ALL_PROXY: url, NO_PROXY: "", no_proxy: "" };
  try {
    return await run([Deno.execPath(), "task", "compile", ...args], { env });
  } finally {
    proxy.close();
    await refusing;
  }
}

/** Fills Deno's cache with what the build takes from npm: the packages, and the bundler. */
async function fetchBuildTools(place: Project) {
  place.write("empty.ts", "");
  await succeed([Deno.execPath(), "cache", "tools/compile.ts", "cli.ts"]);
  await succeed([Deno.execPath(), "bundle", place.path("empty.ts")]);
}

/** A script that runs the bundled program as the compiled runtime would, as far as Deno can. */
function compiledStandIn(place: Project, unpacked: string) {
  const [path, shim] = [place.path("stand-in"), place.path("shim.js")];
  const entry = pathToFileURL(join(unpacked, "program/executable.js"));
  place.write(
    "shim.js",
    `Object.defineProperty(Deno, "build", { value: { ...Deno.build, standalone: true } });
     Deno.execPath = () => ${JSON.stringify(path)};
     await import(String(${JSON.stringify(entry)}));`,
  );
  const flags = ["--no-config", "--no-npm", ...RUNTIME_FLAGS].join(" ");
  place.write("stand-in", `#!/bin/sh\nexec '${Deno.execPath()}' run ${flags} '${shim}' "$@"\n`);
  Deno.chmodSync(path, 0o755);
  return path;
}

Deno.test("the single file", { ignore: IS_WINDOWS }, async (t) => {
  using place = new Project();
  const irt = place.path("empty folder/irt");
  await fetchBuildTools(place);
  place.write("empty folder/irt", "an earlier build");
  const { code, output } = await compileOffline("--output", irt);
  assert.equal(code, 0, output);
  const cache = place.path("cache");
  const env = { PATH: dirname(irt), XDG_CACHE_HOME: cache, DENO_DIR: place.path("deno") };
  const unpacked = () => globSync("*", { cwd: join(cache, "irt") });
  // Deno needs no download where it has cached its runtime, and then the file is the real thing.
  const isFallback = output.includes("self-extracting");
  const fallbackStep = (name: string, fn: () => Promise<void>) =>
    t.step({ name, fn, ignore: !isFallback });

  await fallbackStep("unpacks once when several start at once", async () => {
    assertHas(output, "could not be downloaded");
    using project = new Project({ "t.irt": "1\n_eql(1)" }, [irt]);
    const runs = await Promise.all([1, 2, 3].map(() => project.run(["t.irt"], { env })));
    for (const result of runs) assertPassed(result, 1);
    assert.match(unpacked().sort().join(), /^compiled,program-[^,]+$/);
    assert.deepEqual(globSync("program-*/*", { cwd: join(cache, "irt") }).length, 2);
  });

  await t.step("records, saves and replays with no Deno or Node on the path", async () => {
    using project = shop([irt]);
    await doMainJob(project, env);
  });

  await t.step("has the docs, the TypeScript compiler, and none of irt's frames", async () => {
    using project = new Project({}, [irt]);
    const entries = ["ri [].flatMap", "@((c) => c) class A { n = 7 }", "new A().n"];
    const { output } = await project.session([...entries, "null.x"], [], { env });
    assertHas(output, "Array.prototype.flatMap", "depth 1", "=> 7", "TypeError", "at (irt):4:6");
    assert.doesNotMatch(output, /\.js:\d/);
  });

  await fallbackStep(
    "the compiled entry starts itself, or a Deno that is on the path",
    async () => {
      const name = unpacked().find((each) => each.startsWith("program-"))!;
      using project = new Project({
        "deno.json": `{ "imports": { "n": "./n.ts" } }`,
        "n.ts": "export default 5 as number",
        // Deno can lose a message if the child disconnects before it has been sent.
        "cli.js": `process.send([require.main === module, ...process.argv.slice(2)],
          () => process.disconnect());`,
      }, [compiledStandIn(place, join(cache, "irt", name))]);
      const entries = [`(await import("n")).default`, "Deno.build.standalone"];
      const alone = await project.session([...entries, `import "jsr:@std/none"`], [], { env });
      assert.deepEqual(alone.results, ["5", "true"]);
      assertHas(alone.output, "downloads no modules", "install Deno 2.9");
      // One statement, since at the prompt the message could arrive between two.
      const message = `await new Promise((resolve) =>
        require("node:child_process").fork("./cli.js", ["a"]).once("message", resolve))`;
      const forked = await project.session([message], [], { env });
      assert.deepEqual(forked.results, ['[ true, "a" ]'], forked.output);
      const PATH = join(cache, "irt", name);
      const helped = await project.session(entries, ["--restrict"], { env: { ...env, PATH } });
      assert.deepEqual(helped.results, ["5", "false"], helped.output);
    },
  );

  await fallbackStep("says that the working folder is gone", () => refuseDeletedFolder([irt], env));

  await t.step({
    name: "works with no home folder and no passwd entry",
    ignore: !CAN_BE_STRANGER,
    fn: () => workWithoutHome([irt]),
  });

  const canMount = await run(["unshare", "-m", "true"]).then(({ code }) => code === 0, () => false);
  await t.step({
    name: "unpacks once, elsewhere, where no program may run from the home folder",
    ignore: !isFallback || !canMount,
    async fn() {
      // The home is too small as well, so that tar would complain if it were tried.
      const script = `mount -t tmpfs -o noexec,size=1m none "$HOME" &&
        "$0" -v && ls -id "$TMPDIR"/*/*/deno && "$0" -v && ls -id "$TMPDIR"/*/*/deno`;
      using project = new Project({}, ["unshare", "-m", "sh", "-c", script, irt]);
      const { stdout, stderr } = await project.run([], { env: { TMPDIR: project.dir } });
      assert.equal(stderr, "");
      assert.match(stdout, /^(irt .*\n.*deno\n)\1$/);
    },
  });

  await fallbackStep("mends a cache that has lost files, and refuses a cut download", async () => {
    using project = new Project({}, [irt]);
    Deno.removeSync(join(cache, "irt", unpacked().find((name) => /^program/.test(name))!, "deno"));
    assertHas((await project.run(["-v"], { env })).stdout, "irt ");
    Deno.truncateSync(irt, 100_000);
    const fresh = { ...env, XDG_CACHE_HOME: place.path("fresh"), TMPDIR: project.dir };
    const { code, stderr } = await project.run(["-v"], { env: fresh });
    assertHas(stderr, "irt: cannot unpack itself");
    assert.equal(code, 1);
    assert.deepEqual(globSync("fresh/irt/*", { cwd: place.dir }), []);
  });

  await fallbackStep("--no-fallback fails and writes nothing", async () => {
    const { code, output } = await compileOffline("--no-fallback", "--output", place.path("none"));
    assertHas(output, "compile: Deno's runtime could not be downloaded");
    assert.equal(code, 1);
    assert.deepEqual(globSync("none*", { cwd: place.dir }), []);
  });
});
