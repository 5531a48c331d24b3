// Real packages, pinned by the package.json and the lock file beside this. They are installed once,
// outside the checkout, and each project gets a link to them.
import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { existsSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Project, ROOT } from "../support/irt.ts";
import { IS_WINE } from "../support/wine.ts";

const MANIFESTS = ["package.json", "package-lock.json"];
const NPM = Deno.build.os === "windows" ? ["cmd", "/c", "npm"] : ["npm"];
const read = (name: string) => Deno.readTextFileSync(join(ROOT, "tests/packages", name));

/** The version of each package. */
export const dependencies: Record<string, string> = JSON.parse(read("package.json")).dependencies;

/** Installs the packages, for this system unless npm is told another. Gives their `node_modules`. */
export function install(parent = tmpdir(), npmFlags: string[] = []): string {
  const hash = createHash("sha256").update(read("package-lock.json")).digest("hex").slice(0, 12);
  const folder = join(parent, `irt-test-packages-${hash}`);
  Deno.mkdirSync(folder, { recursive: true });
  // Test files that run at once take turns.
  using lock = Deno.openSync(join(folder, "lock"), { write: true, create: true });
  lock.lockSync(true);
  if (!existsSync(join(folder, "installed"))) {
    for (const name of MANIFESTS) Deno.writeTextFileSync(join(folder, name), read(name));
    const args = [
      ...NPM.slice(1),
      "ci",
      "--ignore-scripts",
      "--no-audit",
      "--no-fund",
      ...npmFlags,
    ];
    const { success, stderr } = new Deno.Command(NPM[0], { args, cwd: folder }).outputSync();
    assert.ok(success, new TextDecoder().decode(stderr));
    Deno.writeTextFileSync(join(folder, "installed"), "");
  }
  return join(folder, "node_modules");
}

/** The way from a project to its packages. */
export const NODE_MODULES = IS_WINE ? "../../node_modules" : "./node_modules";

/** A project that depends on every package, and has them installed. Use it with `using`. */
export function projectWithPackages(files: Record<string, string> = {}): Project {
  const project = new Project({ "package.json": JSON.stringify({ dependencies }), ...files });
  // Wine has no links. There the temporary folder is the one that the packages are installed in.
  if (!IS_WINE) Deno.symlinkSync(install(), project.path("node_modules"), { type: "junction" });
  return project;
}
