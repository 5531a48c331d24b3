import assert from "node:assert/strict";
import { relative } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { readImportMap } from "../../../src/shared/modules/deno_config.ts";
import { Resolver } from "../../../src/shared/modules/resolver.ts";
import { Tsconfigs } from "../../../src/shared/modules/tsconfig.ts";
import { Project } from "../../support/irt.ts";

/** Makes a project of some configs and some empty files. `resolve` gives paths inside it. */
function projectOf(configs: Record<string, object>, files: string) {
  const project = new Project(Object.fromEntries([
    ...Object.entries(configs).map(([name, json]) => [name, JSON.stringify(json)]),
    ...files.split(/\s+/).map((name) => [name, ""]),
  ]));
  const importMap = configs["deno.json"] && readImportMap(project.path("deno.json"));
  const resolver = new Resolver(new Tsconfigs(), importMap);
  const short = (path: string) => relative(project.dir, path).replaceAll("\\", "/");
  const resolve = (specifier: string, from = "main.ts", by: "import" | "require" = "import") => {
    const { url, obstacle, tried } = resolver.resolve(
      specifier,
      pathToFileURL(project.path(from)).href,
      by,
    );
    if (!url) return obstacle ?? tried.map(short);
    return url.startsWith("file:") ? short(fileURLToPath(url)) + new URL(url).search : url;
  };
  return Object.assign(project, { resolve });
}

Deno.test("a path gets an ending, a source file or a folder's main file", () => {
  using project = projectOf(
    { "lib/package.json": { main: "start" } },
    "a.ts a.js b.tsx c.mts d.ts d/index.ts lib/start.js lib/index.js é#.ts",
  );
  const { resolve } = project;
  assert.equal(resolve("./a"), "a.ts");
  assert.equal(resolve("./a", "main.js"), "a.js");
  assert.equal(resolve("./a.js"), "a.js");
  assert.equal(resolve("./b.js"), "b.tsx");
  assert.equal(resolve("./c.mjs"), "c.mts");
  assert.equal(resolve("./d"), "d.ts");
  assert.equal(resolve("./d/"), "d/index.ts");
  assert.equal(resolve(".", "d/other.ts"), "d/index.ts");
  assert.equal(resolve("./lib"), "lib/start.js");
  assert.equal(resolve("./a.ts?raw"), "a.ts?raw");
  assert.equal(resolve("./%C3%A9%23.ts"), "é#.ts");
  assert.deepEqual(resolve("./x.mjs"), ["x.mjs", "x.mts", "x.d.mts"]);
});

Deno.test("a package's exports follow conditions, patterns and null targets", () => {
  const exports = {
    ".": { types: "./t.d.ts", import: "./m.js", require: "./c.js" },
    "./parts/*": "./lib/*.js",
    "./parts/private/*": null,
    "./list": [{ browser: "./c.js" }, "./m.js"],
  };
  using project = projectOf(
    { "node_modules/@s/p/package.json": { exports } },
    ["m.js", "c.js", "lib/a/b.js", "lib/private/x.js"].map((f) => `node_modules/@s/p/${f}`).join(
      " ",
    ),
  );
  const { resolve } = project;
  assert.equal(resolve("@s/p", "deep/in/main.ts"), "node_modules/@s/p/m.js");
  assert.equal(resolve("@s/p", "main.ts", "require"), "node_modules/@s/p/c.js");
  assert.equal(resolve("@s/p/parts/a/b"), "node_modules/@s/p/lib/a/b.js");
  assert.equal(resolve("@s/p/list"), "node_modules/@s/p/m.js");
  assert.match(`${resolve("@s/p/parts/private/x")}`, /does not export "\.\/parts\/private\/x"/);
  assert.match(`${resolve("@s/p/m.js")}`, /does not export/);
  assert.equal(resolve("fs/promises"), "node:fs/promises");
});

Deno.test("paths, baseUrl, imports and the package's own name come from the nearest configs", () => {
  using project = projectOf({
    "base.json": { compilerOptions: { baseUrl: "src", paths: { "@/*": ["gone/*", "*"] } } },
    "tsconfig.json": { extends: "./base", compilerOptions: { customConditions: ["source"] } },
    "other/tsconfig.json": { compilerOptions: { paths: { "@/*": ["./*"] } } },
    "package.json": {
      name: "own",
      exports: { source: "./src/a.ts", default: "./dist/a.js" },
      imports: { "#in/*": "./src/*.js" },
    },
  }, "src/a.ts dist/a.js other/a.ts");
  for (const name of ["@/a", "a", "#in/a", "own"]) assert.equal(project.resolve(name), "src/a.ts");
  assert.equal(project.resolve("@/a", "other/main.ts"), "other/a.ts");
  assert.equal(project.resolve("own", "other/main.ts"), "dist/a.js");
});

Deno.test("an import map has scopes, packages' subpaths and a workspace's members", () => {
  using project = projectOf({
    "deno.json": {
      imports: { "x/": "./lib/", zod: "npm:zod@4" },
      scopes: { "./old/": { "x/": "./old/" } },
      workspace: ["./members/*"],
    },
    "members/m/deno.json": { name: "@w/m", exports: "./mod.ts" },
  }, "lib/a.ts old/a.ts members/m/mod.ts");
  assert.equal(project.resolve("x/a.ts"), "lib/a.ts");
  assert.equal(project.resolve("x/a.ts", "old/main.ts"), "old/a.ts");
  assert.equal(project.resolve("zod/mini"), "npm:/zod@4/mini");
  assert.equal(project.resolve("@w/m"), "members/m/mod.ts");
});
