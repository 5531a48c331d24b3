import { cpSync, globSync } from "node:fs";
import { join } from "node:path";
import { BUN, installPeers, PEER_MODULES } from "./contenders.ts";
import type { Trial } from "./measure.ts";
import type { Bench } from "./report.ts";
import { compare } from "./runners.ts";

const IMPORT = `import "./src/all";
import { firstValueFrom } from "./src/internal/firstValueFrom";
import { of } from "./src/internal/observable/of";
import { map } from "./src/internal/operators/map";`;
const CALL = "firstValueFrom(of(20).pipe(map((n: number) => 2 * n + 2)))";

/** The time to a first result in rxjs's source, beside tsx and Bun. */
export async function benchProject(bench: Bench): Promise<void> {
  await installPeers();
  const source = join(PEER_MODULES, "rxjs", "src");
  // Its index files export types again without `type`, on which Bun fails.
  const modules = globSync("internal/**/*.ts", { cwd: source }).filter((name) =>
    !name.endsWith("umd.ts")
  );
  const trialOf = (command: string[], proof: RegExp): Trial => {
    const cwd = Deno.makeTempDirSync({ dir: bench.folder });
    cpSync(source, join(cwd, "src"), { recursive: true, filter: (path) => !/\.json$/.test(path) });
    const write = (name: string, text: string): void =>
      Deno.writeTextFileSync(join(cwd, name), text, { append: true });
    // No cache has seen this text.
    for (const name of modules) write(join("src", name), `// ${crypto.randomUUID()}\n`);
    write("src/all.ts", modules.map((name) => `import ${JSON.stringify(`./${name}`)};\n`).join(""));
    write("package.json", "{}");
    write("main.ts", `${IMPORT}\n${CALL}.then((result) => console.log("result", result));\n`);
    write("main.irt", `${IMPORT}\nawait ${CALL};\n_eql(42);\n`);
    return { command, cwd, env: { ...bench.env, TMPDIR: bench.folder }, proof };
  };
  const peer = (name: string, ...command: string[]): { name: string; make(): Trial } => ({
    name,
    make: () => trialOf([...command, "main.ts"], /result 42/),
  });
  await compare(bench, `A first result from ${modules.length} modules (target: 0.60 ×)`, [
    peer("tsx", "node", join(PEER_MODULES, "tsx", "dist", "cli.mjs")),
    ...bench.forms.slice(0, 1).map(({ name, start }) => ({
      name,
      make: () => trialOf([...start, "main.irt"], /The TEST is OK!/),
    })),
    peer("bun", join(PEER_MODULES, BUN, "bin", "bun")),
  ]);
}
