// A project gives the same values in irt as when its own TypeScript builds it and Node runs that.
import assert from "node:assert/strict";
import { join } from "node:path";
import { Project } from "../support/irt.ts";
import { IS_WINE } from "../support/wine.ts";
import { install } from "./support.ts";

const SOURCES = {
  "package.json": "{}",
  "src/log.ts": "export const log: string[] = [];",
  "src/types.ts": `import { log } from "./log"; log.push("types ran"); export interface Row {}`,
  "src/old.js": `module.exports = function old() {};`,
  "src/main.ts": `import { log } from "./log"; import { Row } from "./types";
    import * as old from "./old"; import { metadata } from "./decorated";
    class Base { constructor() { Object.assign(this, { name: "assigned" }); } }
    class Child extends Base { name!: string; row?: Row; }
    console.log(JSON.stringify([new Child().name, Object.keys(new Child()), typeof old, log, metadata]));`,
  "src/decorated.ts": `export const metadata: unknown[] = [];
    (Reflect as any).metadata = (key: string, type: any) => () => void metadata.push(type.name);
    const Col = (target: any, key: any): any => void metadata.push(typeof key);
    class Entity { @Col a!: string | null; @Col b?: number; }`,
};

const DECORATORS = { experimentalDecorators: true, emitDecoratorMetadata: true };
const CONFIGS: [majors: number[], options: object][] = [
  [[4, 5], DECORATORS],
  [[4], { target: "es2020", module: "commonjs", importsNotUsedAsValues: "preserve" }],
  [[4, 5, 6, 7], { ...DECORATORS, module: "commonjs" }],
  [[4, 5, 6, 7], { ...DECORATORS, module: "node16", strict: true, strictNullChecks: false }],
  [[5, 6, 7], { module: "nodenext", target: "es2022" }],
  [[5, 7], { ...DECORATORS, module: "commonjs", target: "es2021", strict: true }],
];

function node(project: Project, ...args: string[]) {
  const { stdout, stderr } = new Deno.Command("node", { args, cwd: project.dir }).outputSync();
  return new TextDecoder().decode(stdout) + new TextDecoder().decode(stderr);
}

Deno.test(
  "the defaults of TypeScript 4.9 to 7 are those of the real tsc",
  { ignore: IS_WINE },
  async () => {
    const outputs = new Set<string>();
    for (const [majors, options] of CONFIGS) {
      for (const major of majors) {
        const compilerOptions = {
          rootDir: "src",
          outDir: "dist",
          allowJs: true,
          lib: ["es5"],
          ...options,
        };
        using project = new Project({
          ...SOURCES,
          "tsconfig.json": JSON.stringify({ compilerOptions, include: ["src"] }),
          "t.irt": `import "./src/main.ts"`,
        });
        const typescript = join(install(), `typescript-${major}`);
        Deno.mkdirSync(project.path("node_modules"));
        Deno.symlinkSync(typescript, project.path("node_modules/typescript"), { type: "junction" });
        const errors = node(project, join(typescript, "bin/tsc"));
        const built = node(project, "dist/main.js").trim();
        assert.match(built, /^\[/, errors);
        const { output } = await project.run(["t.irt"]);
        assert.equal(
          output.match(/^\[.*/m)?.[0] ?? output,
          built,
          `${major} ${JSON.stringify(options)}`,
        );
        outputs.add(built);
      }
    }
    assert.ok(outputs.size >= 6, "The configs must differ in what they emit");
  },
);
