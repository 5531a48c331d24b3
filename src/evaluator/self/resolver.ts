import { isBuiltin, registerHooks } from "node:module";
import { OWN_CODE } from "../../shared/base/entry_points.ts";
import { fromFileUrl, toFileUrl } from "../../shared/base/paths.ts";
import { messageOf } from "../../shared/base/user_error.ts";
import { applyImportMap, asUrl, type ImportMap } from "../../shared/modules/import_map.ts";
import { isDeclaredCommonJs, resolvePackage } from "./packages.ts";

const NPM_SPECIFIER = /^npm:\/?((?:@[^/]+\/)?[^/@]+)(?:@[^/]*)?(\/.*)?$/;
const DENO_VERSION = Deno.version.deno.split(".", 2).join(".");
const GET_DENO = `install Deno ${DENO_VERSION}, which irt uses when it is on the path`;

function resolveImport(specifier: string, parent: string): string {
  const refusal = (reason: string): Error => new Error(`Cannot import "${specifier}": ${reason}`);
  const url = asUrl(specifier, parent);
  if (/^(jsr|https?):/.test(url ?? "")) {
    throw refusal(`this irt downloads no modules. Save it in the project, or ${GET_DENO}`);
  }
  const [, npmName, subpath = ""] = NPM_SPECIFIER.exec(specifier) ?? [];
  if (url && !npmName) return url;
  if (isBuiltin(specifier)) return `node:${specifier}`;
  const from = parent.startsWith("file:") ? parent : toFileUrl(`${Deno.cwd()}/`);
  const found = resolvePackage(npmName ? npmName + subpath : specifier, from);
  if (found) return found;
  const readsAll = Deno.permissions.querySync({ name: "read" }).state === "granted";
  const place = readsAll ? "node_modules" : "a node_modules that --allow-read covers";
  throw refusal(
    npmName
      ? `it is not in ${place}. Run "npm install ${npmName}", or ${GET_DENO}`
      : `it is not in the import map, nor in ${place}`,
  );
}

/** The compiled runtime loads any file that it is given, whatever the permissions. */
function checkRead(url: string): void {
  if (!url.startsWith("file:")) return;
  const path = fromFileUrl(url);
  if (Deno.permissions.querySync({ name: "read", path }).state === "granted") return;
  throw new Error(`Requires read access to "${path}", run again with the --allow-read flag`);
}

/** Whether a URL is that of an ES module outside any package. */
function isProjectModule(url: string): boolean {
  if (!url.startsWith("file:") || url.includes("/node_modules/")) return false;
  const { pathname } = new URL(url);
  return /\.m[jt]s$/.test(pathname) || (/\.[jt]sx?$/.test(pathname) && !isDeclaredCommonJs(url));
}

/** Makes imports resolve as Deno resolves them in a project with this import map. */
export function installResolver(map: ImportMap): void {
  registerHooks({
    resolve(specifier, { parentURL: parent = OWN_CODE, conditions }, next) {
      if (conditions.includes("require")) return next(specifier);
      const isMapped = !specifier.startsWith("file:") && !parent.startsWith(OWN_CODE) &&
        !parent.includes("/node_modules/");
      try {
        const mapped = isMapped ? applyImportMap(map, specifier, parent) : undefined;
        const url = resolveImport(mapped ?? specifier, parent);
        checkRead(url);
        return { url, shortCircuit: true };
      } catch (error) {
        // Deno makes a TypeError of the text of whatever is thrown.
        throw messageOf(error);
      }
    },
    // The compiled runtime takes any source that a hook gives for an ES module, so other files get
    // none here. And without a load hook, a Deno that stands in for it rejects a module whose
    // imports it cannot resolve by itself.
    load: (url, context, next) =>
      context.conditions.includes("require") || isProjectModule(url)
        ? next(url, context)
        : { format: undefined, shortCircuit: true },
  });
}
