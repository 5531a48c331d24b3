// Each package manager installs irt into a prefix of its own, from a copy of the checkout.
import assert from "node:assert/strict";
import { cpSync, globSync } from "node:fs";
import { basename, delimiter, dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import { VERSION } from "../../src/shared/base/version.ts";
import { assertHas, Project, ROOT } from "../support/irt.ts";
import {
  CAN_BE_STRANGER,
  doMainJob,
  has,
  IS_WINDOWS,
  refuseDeletedFolder,
  run,
  shop,
  succeed,
  workWithoutHome,
} from "./support.ts";

const [hasNpm, hasGit] = await Promise.all([has("npm"), has("git")]);
const manifest = (name: string) => JSON.parse(Deno.readTextFileSync(join(ROOT, name)));

function copyCheckout(place: Project) {
  for (const part of [...manifest("package.json").files, "package.json"]) {
    cpSync(join(ROOT, part), place.path(`source/${part}`), { recursive: true });
  }
  return place.path("source");
}

const startable = (path: string) => IS_WINDOWS ? ["cmd", "/c", `${path}.cmd`] : [path];

async function npmInstall(place: Project, source: string) {
  const prefix = place.path("prefix");
  const quietly = ["--ignore-scripts", "--prefer-offline", "--no-audit", "--no-fund"];
  if (source.startsWith("git+")) quietly.push("--allow-git=root");
  await succeed(["npm", "install", "-g", "--prefix", prefix, ...quietly, source], {
    cwd: place.dir,
  });
  return startable(join(prefix, IS_WINDOWS ? "irt" : "bin/irt"));
}

Deno.test("the manifests name the program's version", () => {
  assert.equal(manifest("package.json").version, VERSION);
  assert.equal(manifest("deno.json").version, VERSION);
});

Deno.test("npm installs the packed tarball, command and library", { ignore: !hasNpm }, async () => {
  using place = new Project();
  await succeed([Deno.execPath(), "task", "pack", "--output", place.dir]);
  using project = shop(await npmInstall(place, place.path(`irt-${VERSION}.tgz`)));
  // The bundled program needs nothing from Deno's cache.
  await doMainJob(project, { DENO_DIR: place.path("deno") });
  if (!IS_WINDOWS) await refuseDeletedFolder(project.command);
  if (CAN_BE_STRANGER) await workWithoutHome(project.command);

  const [installed] = globSync("prefix/{lib/,}node_modules/irt", { cwd: place.dir });
  using user = new Project({
    "package.json": `{ "type": "module", "dependencies": { "irt": "*" } }`,
    "main.ts": `import { irt } from "irt";
      let count = 1;
      await irt((code) => eval(code));
      console.log("count is", count);`,
  }, [Deno.execPath(), "run", "-A"]);
  Deno.mkdirSync(user.path("node_modules"));
  Deno.renameSync(place.path(installed), user.path("node_modules/irt"));
  assertHas((await user.session(["count += 41"], ["main.ts"])).output, "count is 42");
});

Deno.test("without glibc, the npm package says that Deno needs it", {
  ignore: !hasNpm || Deno.build.os !== "linux",
}, async () => {
  using place = new Project({
    "musl.cjs": "process.report.getReport = () => ({ header: {} });",
    "package.json": '{ "type": "module" }',
  });
  cpSync(join(ROOT, "bin"), place.path("bin"), { recursive: true });
  const env = { XDG_CACHE_HOME: place.path("cache") };
  const { output } = await run(["node", "-r", "./musl.cjs", "bin/irt.js"], { cwd: place.dir, env });
  assertHas(output, "irt: Deno needs glibc");
});

Deno.test("npm installs from a git URL", { ignore: !hasNpm || !hasGit }, async () => {
  using place = new Project();
  const cwd = copyCheckout(place);
  const identity = ["user.name=irt", "user.email=irt@example.com", "commit.gpgsign=false"];
  for (const args of [["init"], ["add", "."], ["commit", "-m", "Add irt"]]) {
    await succeed(["git", ...identity.flatMap((setting) => ["-c", setting]), ...args], { cwd });
  }
  using project = shop(await npmInstall(place, `git+${pathToFileURL(cwd)}`));
  Deno.removeSync(cwd, { recursive: true });
  await doMainJob(project);
});

Deno.test("deno install -g", async () => {
  using place = new Project();
  const options = ["-g", "-A", "--name", "irt", "--config", "deno.json"];
  await succeed(
    [Deno.execPath(), "install", ...options, "--root", place.path("prefix"), "cli.ts"],
    {
      cwd: copyCheckout(place),
    },
  );
  using project = shop(startable(place.path("prefix/bin/irt")));
  // The script that Deno writes calls it by name.
  await doMainJob(project, { PATH: dirname(Deno.execPath()) + delimiter + Deno.env.get("PATH") });
});

Deno.test("the README's first command prints only irt's output, and fetches only what irt needs", async () => {
  using place = new Project();
  const [, command] = /^npx -y deno@\S+ (.*?) +#/m.exec(
    Deno.readTextFileSync(join(ROOT, "README.md")),
  )!;
  const output = await succeed([Deno.execPath(), ...command.split(" ")], {
    env: { DENO_DIR: place.dir, NO_COLOR: "1" },
  });
  assert.match(output, /^\*\*\* Running: .*\n( .*\n)+All \d+ TESTs are OK!\n$/);
  const fetched = globSync("npm/*/{acorn,fast-check,@xterm}", { cwd: place.dir });
  assert.deepEqual(fetched.map((path) => basename(path)), ["acorn"]);
});
