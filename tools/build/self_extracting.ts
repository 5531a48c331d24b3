import { createHash } from "node:crypto";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { VERSION } from "../../src/shared/base/version.ts";
import { run } from "./run.ts";

/** Writes one file that unpacks and runs the running Deno and the `program` in `folder`. */
export async function writeSelfExtracting(folder: string, output: string): Promise<void> {
  Deno.copyFileSync(Deno.execPath(), join(folder, "deno"));
  // macOS would add a file for each extended attribute.
  await run(["tar", "-cf", "all.tar", "deno", "program"], {
    cwd: folder,
    env: { COPYFILE_DISABLE: "1" },
  });
  const archive = gzipSync(Deno.readFileSync(join(folder, "all.tar")), { level: 2 });
  const hash = createHash("sha256").update(archive).digest("hex").slice(0, 16);
  const template = Deno.readTextFileSync(new URL("./launcher.sh", import.meta.url));
  const script = template
    .replace("@NAME@", `program-${VERSION}-${hash}`)
    .replace("@CACHE@", Deno.build.os === "darwin" ? "Library/Caches" : ".cache")
    .replace("@LINE@", String(template.split("\n").length));
  Deno.writeTextFileSync(output, script, { mode: 0o755 });
  Deno.writeFileSync(output, archive, { append: true });
}
