// Turns the source into plain JavaScript that needs no package and no network, and starts quickly.
import { createHash } from "node:crypto";
import { cpSync, globSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { ENTRY_POINTS } from "../../src/shared/base/entry_points.ts";
import { UserError } from "../../src/shared/base/errors.ts";
import {
  loadBuiltinTypes,
  nodeTypesFolder,
} from "../../src/host/types/language_service/builtin_types.ts";
import { ROOT, run, scratchFolder } from "./run.ts";

type EntryName = keyof typeof ENTRY_POINTS;

/** What `deno info --json` says. */
interface Graph {
  modules: {
    specifier: string;
    dependencies?: { code?: { specifier?: string }; isDynamic?: boolean }[];
  }[];
  npmPackages: Record<string, { name: string; version: string; localPath?: string }>;
}

const ENTRY_NAMES = Object.keys(ENTRY_POINTS) as EntryName[];
const EVALUATOR_SIDE: EntryName[] = ["evaluator", "self_evaluator", "self_worker", "mod"];
/** The entry points that share code. The first of each is the one that must start quickest. */
const GROUPS: EntryName[][] = [
  ENTRY_NAMES.filter((name) => !EVALUATOR_SIDE.includes(name) && name !== "executable"),
  EVALUATOR_SIDE,
  ["executable"],
];

/** What the host loads once the first evaluator is on its way. */
const SECOND_STAGE = "src/host/cli/suite/suite.ts";

const STARTED_MODULE = /new URL\(\s*"([^"]+(?<!\.d)\.ts)",\s*import\.meta\.url,?\s*\)/g;

function edit(path: string, change: (text: string) => string): void {
  Deno.writeTextFileSync(path, change(Deno.readTextFileSync(path)));
}

/** Points each `new URL("./x.ts", import.meta.url)` at the entry point's file in the build. */
function linkStartedModules(stage: string): void {
  for (const file of globSync("src/**/*.ts", { cwd: stage })) {
    edit(join(stage, file), (text) =>
      text.replace(STARTED_MODULE, (_, path: string) => {
        const target = resolve(stage, dirname(file), path);
        const name = ENTRY_NAMES.find((name) => join(stage, ENTRY_POINTS[name]) === target);
        if (name) return `new URL("./${name}.js", import.meta.url)`;
        throw new UserError(`${file} starts ${path}: list it in src/shared/base/entry_points.ts`);
      }));
  }
}

/**
 * The bundler makes a chunk for each set of lazy modules that shares some code, and dozens of
 * chunks load slowly. So every lazy module is made to import all that a stage of start-up does,
 * which puts that stage's code in one chunk.
 */
function gatherStartUpCode(graph: Graph, stages: string[]): void {
  const importsOf = (module: string, isLazy: boolean): string[] =>
    (graph.modules.find(({ specifier }) => specifier === module)?.dependencies ?? [])
      .filter(({ isDynamic = false }) => isDynamic === isLazy)
      .flatMap(({ code }) => code?.specifier?.startsWith("file:") ? code.specifier : []);
  const lazy = new Set(graph.modules.flatMap(({ specifier }) => importsOf(specifier, true)));
  const loaded = new Set<string>();
  for (const stage of stages) {
    loaded.add(stage);
    for (const module of loaded) for (const more of importsOf(module, false)) loaded.add(more);
    const anchors = importsOf(stage, false).map((url) => `\nimport ${JSON.stringify(url)};`);
    for (const url of lazy.difference(loaded)) {
      edit(fileURLToPath(url), (text) => text + anchors.join(""));
    }
  }
}

/** Gives the compiler's cache a key that changes with any of the source, or with a package. */
export function stampCompiler(stage: string): void {
  const hash = createHash("sha256");
  for (const file of globSync(["src/**/*.ts", "deno.lock"], { cwd: stage }).sort()) {
    hash.update(Deno.readFileSync(join(stage, file)));
  }
  edit(join(stage, "src/host/compiler/identity.ts"), (text) => {
    const blank = 'const BUILD_HASH = ""';
    if (!text.includes(blank)) throw new UserError(`identity.ts lacks ${blank}`);
    return text.replace(blank, `const BUILD_HASH = "${hash.digest("hex")}"`);
  });
}

/** Keeps Deno from loading, at start-up, what the program may never use. */
function keepLazy(code: string): string {
  return code
    // Deno reads and parses every module that it can see an `import()` of.
    .replace(/\bimport\(("\.\/[\w-]+\.js")\)/g, "import(String($1))")
    .replace(
      /^import \{ createRequire as (\w+) \} from "node:module";\nvar __require = .*$/m,
      'var __require = (id) => process.getBuiltinModule("node:module").createRequire(import.meta.url)(id);',
    );
}

function licencesOf({ npmPackages }: Graph, code: string): string[] {
  return Object.values(npmPackages).flatMap(({ name, version, localPath }) => {
    if (!localPath || !code.includes(`/${name}/${version}/`)) return [];
    const [file] = globSync("{LICENSE,license,LICENCE}*", { cwd: localPath });
    if (!file) throw new UserError(`${name} is bundled, and has no licence file`);
    return `${name} ${version}\n\n${Deno.readTextFileSync(join(localPath, file))}`;
  });
}

/** Bundles one group into `folder`, from a copy of the source. Gives the licences of its packages. */
async function bundleGroup(names: EntryName[], folder: string): Promise<string[]> {
  using scratch = scratchFolder();
  const stage = scratch.path;
  for (const part of ["cli.ts", "src", "deno.json", "deno.lock"]) {
    cpSync(join(ROOT, part), join(stage, part), { recursive: true });
  }
  const deno = (...args: string[]): Promise<string> =>
    run([Deno.execPath(), ...args], { cwd: stage });
  stampCompiler(stage);
  linkStartedModules(stage);
  const first = pathToFileURL(join(stage, ENTRY_POINTS[names[0]])).href;
  const graph: Graph = JSON.parse(await deno("info", "--json", first));
  const second = pathToFileURL(join(stage, SECOND_STAGE)).href;
  const hasSecond = graph.modules.some(({ specifier }) => specifier === second);
  gatherStartUpCode(graph, hasSecond ? [first, second] : [first]);
  Deno.mkdirSync(join(stage, "entries"));
  const entries = names.map((name) => {
    Deno.writeTextFileSync(
      join(stage, "entries", `${name}.ts`),
      `export * from "../${ENTRY_POINTS[name]}";`,
    );
    return `entries/${name}.ts`;
  });
  // Nothing is minified: the evaluator knows some of its own functions by name.
  await deno(
    "bundle",
    "--code-splitting",
    "--external=source-map-support",
    "--outdir=out",
    ...entries,
  );
  const licences = [];
  for (const { name } of Deno.readDirSync(join(stage, "out"))) {
    const code = Deno.readTextFileSync(join(stage, "out", name));
    Deno.writeTextFileSync(join(folder, name), keepLazy(code));
    licences.push(...licencesOf(graph, code));
  }
  return licences;
}

/** Writes the whole program into an empty folder: each entry point, their chunks, and the types. */
export async function bundleProgram(folder: string): Promise<void> {
  Deno.mkdirSync(folder, { recursive: true });
  const licences = [Deno.readTextFileSync(join(ROOT, "LICENSE"))];
  // In turn, since the first run of the bundler downloads it.
  for (const names of GROUPS) licences.push(...await bundleGroup(names, folder));
  Deno.writeTextFileSync(join(folder, "types.json"), JSON.stringify(await loadBuiltinTypes()));
  licences.push(
    `@types/node\n\n${Deno.readTextFileSync(join(await nodeTypesFolder(), "LICENSE"))}`,
  );
  Deno.writeTextFileSync(join(folder, "LICENSES.txt"), [...new Set(licences)].join("\n\n\n"));
  // A compiled runtime heeds the `type` of any package.json only if it was built with one.
  Deno.writeTextFileSync(join(folder, "package.json"), '{ "type": "module" }\n');
}
