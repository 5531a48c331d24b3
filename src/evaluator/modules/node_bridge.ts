import { OWN_CODE } from "../../shared/base/entry_points.ts";
import { fromFileUrl, isAbsolute, toFileUrl } from "../../shared/base/paths.ts";
import { isPackageUrl } from "../../shared/code/script_names.ts";
import { kindAt, realUrl } from "../../shared/modules/config_files.ts";
import { resumed, shielded } from "../../shared/shield/shield.ts";
import { kindOf } from "./file_kinds.ts";
import type { ModuleLoading } from "./importer.ts";
import { type Exports, namespaceOf, requiredValue } from "./namespaces.ts";
import { joinNode, type LoaderForNode, type NodeModule, nodeModuleApi } from "./node_modules.ts";
import type { ProjectModule } from "./project_module.ts";
import type { Registry } from "./registry.ts";
import { checkRead } from "./targets.ts";

/** What the bridge needs of the loader. */
export interface BridgeOwner extends ModuleLoading {
  readonly registry: Registry;
  readonly hasFullDeno: boolean;
  runSync(module: ProjectModule): Exports;
}

const GLOBAL_NAME = "irt.import";

/** Answers Node's `require` and the imports that packages make, from irt's registry. */
export class NodeBridge implements LoaderForNode {
  readonly #loader: BridgeOwner;

  constructor(loader: BridgeOwner) {
    this.#loader = loader;
    Object.defineProperty(globalThis, Symbol.for(GLOBAL_NAME), { value: this });
    joinNode(this);
  }

  resolve(specifier: string, from: string): { path?: string; notFound?(): Error } {
    // A package has Node's rules, except when it names a file of the project.
    const isPackage = !kindOf(from) && isPackageUrl(from);
    const namesProjectFile = isAbsolute(specifier) && !isPackageUrl(toFileUrl(specifier));
    if (from.startsWith(OWN_CODE) || (isPackage && !namesProjectFile)) return {};
    const { url, denoName, notFound } = this.#loader.registry.find(specifier, from, "require");
    return denoName || !url?.startsWith("file:") ? { notFound } : { path: fromFileUrl(url) };
  }

  load(url: string, required: NodeModule): boolean {
    const { registry } = this.#loader;
    const kind = kindOf(url);
    if (!kind || (kind === "json" && isPackageUrl(url))) return false;
    // Node asks a second time only once the file has been deleted from `require.cache`.
    if (registry.required.has(url)) registry.forget(url);
    registry.required.set(url, required);
    if (kind !== "code") {
      required.exports = registry.data(url, kind).exports;
      return true;
    }
    const module = registry.load(url, required);
    if (module.exports !== required) {
      Object.defineProperty(required, "exports", { get: () => requiredValue(module.exports) });
    }
    if (module.exports === module.nodeModule) {
      registry.required.set(url, nodeModuleApi()._cache[required.filename!] = module.nodeModule);
    }
    this.#loader.runSync(module);
    return true;
  }

  redirect(
    specifier: string,
    found: string | undefined,
    parent: string,
    attributes?: ImportAttributes,
  ): string | undefined {
    if (parent.startsWith(OWN_CODE)) return found;
    // A package that was built for bundlers may leave out an ending, or import a folder.
    if (parent.startsWith("file:") && (!found || kindAt(fromFileUrl(found)) !== "file")) {
      found = this.#loader.targets.fileOf(specifier, parent) ?? found;
    }
    if (!found) return undefined;
    // The compiled runtime loads any file that it is given, whatever the permissions.
    if (!this.#loader.hasFullDeno) checkRead(fromFileUrl(found));
    const kind = attributes?.type ? undefined : kindOf(found);
    return !kind || kind === "json" ? found : this.#standIn(realUrl(found), kind === "code");
  }

  /** What a stand-in module calls. */
  exportsOf(url: string, isCode: boolean): unknown {
    const view = (exports: Exports): unknown => namespaceOf(exports, "node");
    const loader = this.#loader;
    return shielded(() =>
      isCode ? resumed(loader.import(url, url)).then(view) : view(loader.importSync(url, url))
    );
  }

  /** A module that Deno can load, with the exports of the registry's instance. */
  #standIn(url: string, isCode: boolean): string {
    const module = isCode ? this.#loader.registry.load(url) : undefined;
    module?.takeStarredNames();
    const names = module && "namespace" in module.exports
      ? Object.keys(module.exports.namespace)
      : ["default"];
    const call = `globalThis[Symbol.for("${GLOBAL_NAME}")].exportsOf(${
      JSON.stringify(url)
    },${isCode})`;
    const lines = names.map((name) => JSON.stringify(name)).map((name, at) =>
      `const _${at}=all[${name}];export{_${at} as ${name}};`
    );
    // Deno keeps a module for good, so each instance needs a text of its own.
    const code = `const all=${isCode ? "await " : ""}${call};${lines.join("")}//${module?.id}`;
    return `data:text/javascript,${encodeURIComponent(code)}`;
  }
}
